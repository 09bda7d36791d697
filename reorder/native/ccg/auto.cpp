#include "ccg/auto.hpp"

#include <algorithm>
#include <utility>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib {
namespace {

constexpr size_t kBatchBytes = 2 << 20;
constexpr std::string_view kGlue = "GLUE";
constexpr std::string_view kFailures[] = {"(<L NP NN NN fail N>)", "(<L NP POS POS FAILED NP>)",
                                          "(<L NP FAILED XX XX XX XX NP>)"};

bool starts_with(std::string_view text, std::string_view prefix) {
  return text.substr(0, prefix.size()) == prefix;
}

// ud2ccg now and then gives a conjunction the category `X)(X`.
Category parse_supertag(std::string_view text) {
  const size_t half = (text.size() - 1) / 2;
  const bool doubled =
      half > 0 && text.substr(half, 2) == ")(" && text.substr(0, half) == text.substr(half + 2);
  return Category::parse(doubled ? "conj" : text);
}

class AutoParser {
 public:
  explicit AutoParser(std::string_view line) : rest_(trimmed(line)) {}

  Derivation parse() {
    if (is_empty_auto(rest_)) return {};
    do {
      if (skip("(<T ")) {
        open_node();
      } else if (skip("(<L ")) {
        read_leaf();
      } else if (!open_.empty() && skip(")")) {
        close_node();
      } else {
        fail(rest_.empty() ? "the derivation is cut short" : "expected a node at " + quoted(rest_));
      }
    } while (!open_.empty());
    if (!rest_.empty()) fail("text after the end of the derivation: " + quoted(rest_));
    return std::move(derivation_);
  }

 private:
  struct OpenNode {
    Category category;
    unsigned head, arity, children;
    bool glue;
  };

  // `category head arity>`, with the name of a rule after the category in extended AUTO.
  void open_node() {
    const std::string_view start = rest_;
    OpenNode node{Category::parse(take_word(rest_)), 0, 0, 0, false};
    if (!parse_number(take_word(rest_), node.head) && !parse_number(take_word(rest_), node.head)) {
      fail("no head in the node " + quoted(start));
    }
    const size_t end = rest_.find('>');
    if (end == rest_.npos || !parse_number(trimmed(rest_.substr(0, end)), node.arity)) {
      fail("no number of children in the node " + quoted(start));
    }
    rest_ = trimmed(rest_.substr(end + 1));
    node.glue = node.category.text() == kGlue && (open_.empty() || open_.back().glue);
    count_child();
    open_.push_back(node);
  }

  void close_node() {
    const OpenNode node = open_.back();
    open_.pop_back();
    if (node.children != node.arity) {
      fail("the node " + quoted(node.category.text()) + " announces " + std::to_string(node.arity) +
           " children but has " + std::to_string(node.children));
    }
    if (!node.glue) derivation_.add_parent(node.category, node.arity, node.arity == 1 ? 0 : node.head);
  }

  // `category pos pos word category>)`, or `category word lemma pos entity chunk category>)` in extended
  // AUTO. Fields are told apart by their place alone, since a word may look like anything.
  void read_leaf() {
    const std::string_view start = rest_;
    std::string_view fields[7];
    for (size_t count = 1; count <= std::size(fields); ++count) {
      const std::string_view field = fields[count - 1] = take_word(rest_);
      const size_t end = count == 5 || count == 7 ? field.rfind(">)") : field.npos;
      if (end == field.npos) continue;
      rest_ = trimmed(start.substr(field.data() - start.data() + end + 2));
      count_child();
      return derivation_.add_leaf(parse_supertag(fields[0]), fields[count == 5 ? 3 : 1],
                                  fields[count == 5 ? 1 : 3]);
    }
    fail("the leaf " + quoted(start) + " does not have 5 or 7 fields");
  }

  void count_child() {
    if (!open_.empty()) ++open_.back().children;
  }
  bool skip(std::string_view prefix) {
    if (!starts_with(rest_, prefix)) return false;
    rest_ = trimmed(rest_.substr(prefix.size()));
    return true;
  }
  [[noreturn]] static void fail(const std::string& problem) {
    throw Error(problem + "; give derivations in CCGbank's AUTO format, one to a line");
  }

  std::string_view rest_;
  std::vector<OpenNode> open_;
  Derivation derivation_;
};

void format_tree(const Derivation& derivation, size_t root, std::string& text) {
  constexpr size_t kClose = SIZE_MAX;
  for (std::vector<size_t> pending{root}; !pending.empty();) {
    const size_t index = pending.back();
    pending.pop_back();
    if (index == kClose) {
      text += ") ";
      continue;
    }
    const Derivation::Node& node = derivation.nodes()[index];
    const std::string& category = node.category.text();
    if (node.arity == 0) {
      const auto& [word, pos] = derivation.tokens()[node.start];
      text += "(<L " + category + " " + pos + " " + pos + " " + word + " " + category + ">) ";
      continue;
    }
    text += "(<T " + category + " " + std::to_string(node.head) + " " + std::to_string(node.arity) + "> ";
    pending.insert(pending.end(), {kClose, derivation.right(index)});
    if (node.arity == 2) pending.push_back(derivation.left(index));
  }
}

bool is_header(std::string_view line) { return starts_with(line, "ID="); }

// C&C begins its output with comments.
bool is_comment(std::string_view line) { return starts_with(line, "#"); }

}  // namespace

Derivation parse_auto(std::string_view line) { return AutoParser(line).parse(); }

bool is_empty_auto(std::string_view line) {
  line = trimmed(line);
  return line.empty() || std::count(std::begin(kFailures), std::end(kFailures), line);
}

std::string format_auto(const Derivation& derivation) {
  const std::vector<uint32_t>& roots = derivation.roots();
  std::string text;
  for (size_t i = 1; i < roots.size(); ++i) text += "(<T " + std::string(kGlue) + " 0 2> ";
  for (size_t i = 0; i < roots.size(); ++i) {
    format_tree(derivation, roots[i], text);
    if (i > 0) text += ") ";
  }
  if (!text.empty()) text.pop_back();
  return text;
}

std::string format_auto_entry(uint64_t sentence, const Derivation& derivation) {
  return "ID=" + std::to_string(sentence + 1) + " PARSER=TARTIB NUMPARSE=1\n" + format_auto(derivation) +
         "\n";
}

bool AutoReader::next(AutoEntry& entry) {
  bool after_comment = false;
  for (std::string_view line; next_line(line);) {
    const bool skipped = is_comment(line) || (line.empty() && (after_comment || !last_id_.empty()));
    after_comment = is_comment(line);
    if (skipped) continue;
    std::string id = last_id_;
    if (is_header(line)) {
      id = line.substr(0, line.find_first_of(" \t,"));
      if (!next_line(line)) line = {};
      if (is_header(line)) {
        held_ = std::string(line);
        holding_ = true;
        line = {};
      }
    }
    entry.line = lines_.number() - holding_;
    entry.text = line;
    if (repeats_last(id, entry)) continue;
    entry.sentence = place(id);
    last_id_ = id;
    last_ = entry;
    return true;
  }
  return false;
}

bool AutoReader::next_batch(std::vector<AutoEntry>& batch) {
  batch.clear();
  AutoEntry entry;
  for (size_t bytes = 0; bytes < kBatchBytes && next(entry); batch.push_back(std::move(entry))) {
    bytes += sizeof entry + entry.text.size();
  }
  return !batch.empty();
}

Derivation parse_auto_entry(const AutoEntry& entry, const std::string& file) {
  try {
    return parse_auto(entry.text);
  } catch (const Error& error) {
    throw Error(file + ":" + std::to_string(entry.line) + ": " + error.what());
  }
}

bool AutoReader::next_line(std::string_view& line) {
  if (std::exchange(holding_, false)) {
    line = held_;
    return true;
  }
  if (!lines_.next(line)) return false;
  line = trimmed(line);
  return true;
}

bool AutoReader::repeats_last(std::string_view id, const AutoEntry& entry) const {
  if (id.empty() || id != last_id_) return false;
  const Derivation first = parse(last_), second = parse(entry);
  return std::equal(first.tokens().begin(), first.tokens().end(), second.tokens().begin(),
                    second.tokens().end(), [](const auto& a, const auto& b) { return a.word == b.word; });
}

uint64_t AutoReader::place(std::string_view id) {
  if (uint32_t number; !id.empty() && parse_number(id.substr(3), number)) {
    if (number > last_number_) {
      sentences_ += number - last_number_ - 1;
    } else if (number < last_number_ && number > 0) {
      sentences_ += number - 1;
    }
    last_number_ = number;
  }
  return sentences_++;
}

}  // namespace tartib
