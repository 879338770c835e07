#include "checker/languages/polyr/core/type_text.h"

#include <set>

#include <fmt/format.h>

#include "checker/base/deep_stack.h"

namespace fand::ml {
namespace {

// It goes over the types twice, since a name depends on whether its node is met again.
class TypePrinter {
 public:
  using Id = TypeGraph::Id;

  TypePrinter(const TypeGraph& graph, std::size_t most_nodes)
      : graph_(graph),
        is_cyclic_(graph.cyclic(graph.components())),
        facts_(graph.nodes.size()),
        most_nodes_(most_nodes) {}

  std::vector<std::string> texts(const std::vector<Id>& roots) {
    std::vector<std::string> texts;
    for (const bool is_rehearsal : {true, false}) {
      is_rehearsal_ = is_rehearsal;
      texts.clear();
      for (const Id root : roots) {
        budget_ = most_nodes_;
        write(root, false);
        texts.push_back(std::exchange(kinds_, {}) + std::exchange(text_, {}));
      }
    }
    return texts;
  }

 private:
  struct Facts {
    std::size_t meetings = 0;
    std::set<Term> neighbours;  // Of a row variable: the labels that its rows show it to lack.
    std::string name;
  };

  // 'a to 'q and then 'a1 for types; 'r to 'z and then 'r1 for rows.
  const std::string& name_of(Id id) {
    const bool is_row = graph_.nodes[id].form == Form::RowVar;
    if (facts_[id].name.empty()) {
      const std::size_t letters = is_row ? 9 : 17;
      const std::size_t number = (is_row ? rows_named_ : types_named_)++;
      facts_[id].name =
          fmt::format("'{}{}", static_cast<char>((is_row ? 'r' : 'a') + number % letters),
                      number < letters ? "" : std::to_string(number / letters));
    }
    return facts_[id].name;
  }

  void write(Id id, bool is_parameter) {
    check_stack();
    if (budget_ == 0) {
      text_ += "…";
      return;
    }
    --budget_;
    const TypeGraph::Node& node = graph_.nodes[id];
    const bool wraps = is_parameter && (node.form == Form::FunType || node.form == Form::CasesType);
    text_ += wraps ? "(" : "";
    write_form(id, node);
    text_ += wraps ? ")" : "";
  }

  void write_form(Id id, const TypeGraph::Node& node) {
    switch (node.form) {
      case Form::IntType:
        text_ += "int";
        break;
      case Form::BoolType:
        text_ += "bool";
        break;
      case Form::StringType:
        text_ += "string";
        break;
      case Form::FunType:
        write(node.parts[0], true);
        text_ += " -> ";
        write(node.parts[1], false);
        break;
      case Form::ListType:
        text_ += "[";
        write(node.parts[0], false);
        text_ += "]";
        break;
      case Form::RecordType:
        write_record(node);
        break;
      case Form::MutableType:
        write_row(node, "{|", ": ", "|}");
        break;
      case Form::CasesType:
        write_row(node, "<", " of ", "> ~> ");
        write(node.parts[node.labels.size()], false);
        break;
      case Form::DataType:
        text_ += node.name->child(0)->text();
        for (const Id argument : node.parts) {
          const bool wraps = graph_.nodes[argument].form == Form::DataType &&
                             !graph_.nodes[argument].parts.empty();
          text_ += wraps ? " (" : " ";
          write(argument, true);
          text_ += wraps ? ")" : "";
        }
        break;
      case Form::SumType:
        write_sum(id, node);
        break;
      default:
        text_ += is_rehearsal_ ? "" : name_of(id);
    }
  }

  void write_record(const TypeGraph::Node& node) {
    if (!node.is_open && (node.labels.empty() || is_tuple(node.labels))) {
      write_row(node, "(", "", ")");
    } else {
      write_row(node, "{", ": ", "}");
    }
  }

  void write_sum(Id id, const TypeGraph::Node& node) {
    Facts& facts = facts_[id];
    if (is_cyclic_[id] && (is_rehearsal_ ? ++facts.meetings > 1 : !facts.name.empty())) {
      text_ += facts.name;
    } else if (!is_rehearsal_ && facts.meetings > 1) {
      text_ += "(" + name_of(id) + " as ";
      write_row(node, "<", " of ", ">)");
    } else {
      write_row(node, "<", " of ", ">");
    }
  }

  // With nothing to stand after a label, the labels are left out.
  void write_row(const TypeGraph::Node& node, std::string_view opening,
                 std::string_view after_label, std::string_view closing) {
    text_ += opening;
    for (std::size_t place = 0; place < node.labels.size(); ++place) {
      text_ += place == 0 ? "" : ", ";
      if (budget_ == 0) {
        text_ += "…";
        break;
      }
      text_.append(after_label.empty() ? "" : node.labels[place]->text()).append(after_label);
      write(node.parts[place], false);
    }
    if (node.is_open) {
      text_ += node.labels.empty() ? "" : ", ";
      write_tail(node.parts.back(), node.labels);
    }
    text_ += closing;
  }

  void write_tail(Id id, const std::vector<Term>& neighbours) {
    Facts& facts = facts_[id];
    if (is_rehearsal_) {
      ++facts.meetings;
      facts.neighbours.insert(neighbours.begin(), neighbours.end());
      return;
    }
    const std::vector<Term>& kind = graph_.nodes[id].labels;
    const bool is_evident = kind.size() <= facts.neighbours.size();
    if (!is_evident && facts.name.empty()) {
      std::vector<std::string_view> labels;
      std::ranges::transform(kind, std::back_inserter(labels), &fand::Node::text);
      kinds_ += fmt::format("forall {}: {{{}}}. ", name_of(id), fmt::join(labels, ", "));
    }
    text_ += is_evident && facts.meetings == 1 ? "..." : name_of(id);
  }

  const TypeGraph& graph_;
  std::vector<bool> is_cyclic_;
  std::vector<Facts> facts_;
  std::size_t most_nodes_;
  std::size_t budget_ = 0;
  bool is_rehearsal_ = true;
  std::size_t types_named_ = 0;
  std::size_t rows_named_ = 0;
  std::string kinds_;
  std::string text_;
};

}  // namespace

bool is_tuple(const std::vector<Term>& labels) {
  return labels.size() >= 2 && labels.back()->text() == std::to_string(labels.size());
}

std::vector<std::string> type_texts(TypeGraph graph, std::vector<TypeGraph::Id> roots,
                                    std::size_t most_nodes) {
  const std::vector<TypeGraph::Id> places = graph.minimise();
  for (TypeGraph::Id& root : roots) {
    root = places[root];
  }
  return TypePrinter(graph, most_nodes).texts(roots);
}

std::string scheme_text(const Syntax& syntax, Term scheme) {
  constexpr std::size_t kMostNodes = 20'000;
  TypeGraph graph;
  const TypeGraph::Id root = graph.add(syntax, scheme);
  return type_texts(std::move(graph), {root}, kMostNodes).front();
}

}  // namespace fand::ml
