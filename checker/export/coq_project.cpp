#include "checker/export/coq_project.h"

#include <algorithm>
#include <fstream>
#include <sstream>

#include <fmt/format.h>

#include "checker/base/diagnostic.h"
#include "checker/base/files.h"
#include "checker/export/coq_syntax.h"
#include "checker/export/coq_text.h"
#include "checker/output/statement_text.h"

namespace fand::coq {
namespace {

std::string omissions_text(const logic::Theory& theory, bool of_theorems) {
  std::string text;
  for (const Omission& omission : omissions(theory)) {
    const auto is_it = [&](const logic::Statement& statement) {
      return statement.clause.name == omission.name;
    };
    if (std::ranges::any_of(theory.statements, is_it) == of_theorems) {
      text += comment(fmt::format("`{}` is left out: {}.", omission.name, omission.reason)) + "\n";
    }
  }
  return text;
}

std::string rules_text(const Names& names) {
  const logic::Theory& theory = names.theory;
  std::string text =
      comment(
          "The judgments and functions, as relations with their outputs last. A premise\n"
          "   [forall x, L <= x -> ...] is about a new name.") +
      "\n\n" + requirement({"Syntax"}) + "\n";
  for (const std::vector<std::size_t>& component : theory.components()) {
    if (std::ranges::all_of(component, [&](std::size_t member) {
          return theory.relations[member].left_out.empty() &&
                 theory.relations[member].role != logic::Relation::Role::Less;
        })) {
      text += inductive_text(names, component);
    }
  }
  return text + omissions_text(theory, false);
}

std::string theorems_text(const Names& names) {
  std::string text = comment("What the calculus claims. Nothing is proved here.") + "\n\n" +
                     requirement({"Substitution", "Rules"}) + "\n";
  for (std::size_t number = 0; number < names.theory.statements.size(); ++number) {
    const logic::Statement& statement = names.theory.statements[number];
    if (statement.left_out.empty()) {
      text += fmt::format("{}\nDefinition {}_statement : Prop :=\n  {}.\n\n",
                          comment(statement_text(*statement.proposition)), names.statement(number),
                          Printer(names).clause(statement.clause, "  "));
    }
  }
  return text + omissions_text(names.theory, true);
}

// The last line tells a file that is as it was written from any other.
std::string seal_of(std::string_view text, bool is_project) {
  const std::string words =
      "Written by fand, which will not replace this file once it is changed. " + digest_of(text);
  return (is_project ? "# " + words : comment(words)) + "\n";
}

}  // namespace

std::string digest_of(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char next : text) {
    hash = (hash ^ static_cast<unsigned char>(next)) * 0x100000001B3;
  }
  return fmt::format("{:016x}", hash);
}

std::optional<std::string> text_at(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::ostringstream text;
  text << file.rdbuf();
  return file.is_open() ? std::optional(text.str()) : std::nullopt;
}

std::string requirement(const std::vector<std::string>& modules) {
  return fmt::format("From Calculus Require Export {}.\n", fmt::join(modules, " "));
}

std::vector<Omission> omissions(const logic::Theory& theory) {
  std::vector<Omission> all;
  const auto add = [&](const std::string& name, const std::string& reason) {
    if (!reason.empty() && std::ranges::count(all, name, &Omission::name) == 0) {
      all.push_back({name, reason});
    }
  };
  for (std::size_t id = 0; id < theory.relations.size(); ++id) {
    const spec::Judgment* judgment = theory.judgment_of(id);
    if (judgment != nullptr && !judgment->calculus.empty()) {
      add(judgment->name, theory.relations[id].left_out);
    }
  }
  for (const logic::Statement& statement : theory.statements) {
    add(statement.clause.name, statement.left_out);
  }
  return all;
}

std::vector<File> exported_files(const Names& names) {
  return {{"Syntax", syntax_text(names)},
          {"Substitution", substitution_text(names), {"Syntax"}},
          {"Rules", rules_text(names), {"Syntax"}},
          {"Theorems", theorems_text(names), {"Substitution", "Rules"}}};
}

void write_project(const std::filesystem::path& folder, const std::vector<File>& files) {
  std::map<std::filesystem::path, std::string> texts;
  std::set<std::string> listed;
  for (const File& file : files) {
    texts[folder / (file.module + ".v")] = file.text + "\n" + seal_of(file.text + "\n", false);
    listed.insert(file.module + ".v");
  }
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (const std::string stem = entry.path().stem();
        entry.path().extension() == ".v" && identifier(stem) == stem) {
      listed.insert(stem + ".v");
    }
  }
  const std::string project = fmt::format("-Q . Calculus\n{}\n", fmt::join(listed, "\n"));
  texts[folder / "_CoqProject"] = project + seal_of(project, true);
  for (auto entry = texts.begin(); entry != texts.end();) {
    const std::optional<std::string> old = text_at(entry->first);
    const std::string_view whole = old ? std::string_view(*old) : "";
    const std::size_t last = whole.rfind('\n', whole.size() - 2) + 1;
    const bool is_project = entry->first.filename() == "_CoqProject";
    const bool is_changed = old && whole.substr(last) != seal_of(whole.substr(0, last), is_project);
    if (is_changed && !is_project) {
      throw Error(Diagnostic(Code::Unwritable,
                             fmt::format("`{}` is not as fand wrote it", entry->first.string()))
                      .help("keep your own work in files of other names; or remove this one"));
    }
    entry = is_changed || old == entry->second ? texts.erase(entry) : std::next(entry);
  }
  for (const auto& [path, text] : texts) {
    write_atomically(path, text);
  }
}

}  // namespace fand::coq
