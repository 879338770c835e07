#include "checker/languages/polyr/core/value_text.h"

#include <set>

#include "checker/base/deep_stack.h"
#include "checker/base/diagnostic.h"
#include "checker/languages/polyr/core/type_text.h"

namespace fand::ml {
namespace {

class ValuePrinter {
 public:
  using Value = Inspector::Value;

  ValuePrinter(const TypeGraph& graph, Inspector& inspector, std::size_t most_bytes)
      : graph_(graph), inspector_(inspector), most_bytes_(most_bytes) {}

  std::string text(TypeGraph::Id type, Value value) && {
    if (graph_.nodes[type].form == Form::StringType) {
      add(inspector_.text(value));
    } else {
      write(type, value, false);
    }
    return std::move(text_);
  }

 private:
  void add(std::string_view more) {
    if (text_.append(more).size() > most_bytes_) {
      throw_output_limit("the result", most_bytes_);
    }
  }

  void write(TypeGraph::Id type, Value value, bool is_payload) {
    check_stack();
    const TypeGraph::Node& node = graph_.nodes[type];
    const bool wraps =
        is_payload && (node.form == Form::SumType ||
                       (node.form == Form::IntType && inspector_.integer(value) < 0));
    add(wraps ? "(" : "");
    write_form(node, value);
    add(wraps ? ")" : "");
  }

  void write_form(const TypeGraph::Node& node, Value value) {
    switch (node.form) {
      case Form::IntType:
        return add(std::to_string(inspector_.integer(value)));
      case Form::BoolType:
        return add(inspector_.integer(value) != 0 ? "true" : "false");
      case Form::StringType:
        return add(string_literal(inspector_.text(value)));
      case Form::ListType:
        return write_list(node, value);
      case Form::RecordType:
        return node.labels.empty() || is_tuple(node.labels) ? write_fields(node, value, "(", ")")
                                                            : write_fields(node, value, "{", "}");
      case Form::MutableType:
        return write_mutable(node, value);
      case Form::SumType: {
        const auto [place, payload] = inspector_.variant(value, node.labels);
        add("`" + std::string(node.labels.at(place)->text()) + " ");
        return write(node.parts[place], payload, true);
      }
      case Form::DataType:
        return add("<abstract>");
      default:
        return add(node.form == Form::CasesType ? "<cases>" : "<fun>");
    }
  }

  void write_list(const TypeGraph::Node& node, Value list) {
    add("[");
    std::string_view separator;
    for (auto cell = inspector_.cell(list); cell; cell = inspector_.cell(cell->second)) {
      add(std::exchange(separator, ", "));
      write(node.parts[0], cell->first, false);
    }
    add("]");
  }

  void write_fields(const TypeGraph::Node& node, Value record, std::string_view opening,
                    std::string_view closing) {
    add(opening);
    for (std::size_t place = 0; place < node.labels.size(); ++place) {
      add(place == 0 ? "" : ", ");
      add(opening == "(" ? "" : std::string(node.labels[place]->text()) + " = ");
      write(node.parts[place], inspector_.field(record, place, node.labels[place]), false);
    }
    add(closing);
  }

  void write_mutable(const TypeGraph::Node& node, Value record) {
    const auto [entry, is_new] = open_records_.insert(inspector_.identity(record));
    if (is_new) {
      write_fields(node, record, "{|", "|}");
      open_records_.erase(entry);
    } else {
      add("...");
    }
  }

  const TypeGraph& graph_;
  Inspector& inspector_;
  std::size_t most_bytes_;
  std::set<Value> open_records_;
  std::string text_;
};

}  // namespace

std::string value_text(const Syntax& syntax, Term scheme, Inspector& inspector,
                       Inspector::Value value, std::size_t most_bytes) {
  TypeGraph graph;
  const TypeGraph::Id type = graph.add(syntax, scheme);
  return ValuePrinter(graph, inspector, most_bytes).text(type, value);
}

std::string string_literal(std::string_view text) {
  constexpr std::string_view kEscaped = "\n\t\"\\";
  constexpr std::string_view kEscapes = "nt\"\\";
  std::string literal = "\"";
  for (const char character : text) {
    const std::size_t place = kEscaped.find(character);
    literal += place == std::string_view::npos ? std::string{character}
                                               : std::string{'\\', kEscapes[place]};
  }
  return literal + "\"";
}

}  // namespace fand::ml
