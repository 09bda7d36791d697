#include "phrases/aligned_corpus.hpp"

#include <algorithm>
#include <tuple>

#include "text/numbers.hpp"
#include "text/words.hpp"

namespace tartib {
namespace {

constexpr BinaryFormat kFormat{"Tartib word alignment", 1};

void sort_distinct(std::vector<Link>& links) {
  const auto less = [](Link a, Link b) {
    return std::tie(a.target, a.source) < std::tie(b.target, b.source);
  };
  std::sort(links.begin(), links.end(), less);
  links.erase(std::unique(links.begin(), links.end(), [&](Link a, Link b) { return !less(a, b); }),
              links.end());
}

}  // namespace

AlignedCorpus::AlignedCorpus(const Corpus& source, const Corpus& target, LineReader lines,
                             const std::string& scratch)
    : source_(source), target_(target), name_(lines.name()), links_(scratch), starts_(scratch) {
  starts_.push_back(0);
  std::vector<Link> links;
  for (std::string_view line; lines.next(line); starts_.push_back(links_.size())) {
    const size_t sentence = lines.number() - 1;
    if (sentence >= std::min(source.size(), target.size())) continue;
    if (has_empty_side(sentence)) {
      ++skipped_;
      continue;
    }
    read_links(line, sentence, links);
    for (const Link link : links) links_.push_back(link);
  }
  links_.finish();
  starts_.finish();
}

AlignedCorpus AlignedCorpus::load(const Corpus& source, const Corpus& target, const std::string& path) {
  BinaryReader file(kFormat, path);
  return {source, target, file};
}

void AlignedCorpus::save(const Sink& sink) const {
  BinaryWriter writer(kFormat, sink);
  links_.save(writer);
  starts_.save(writer);
  writer.finish();
}

void AlignedCorpus::read_links(std::string_view line, size_t sentence, std::vector<Link>& links) {
  const size_t source_size = source_[sentence].size(), target_size = target_[sentence].size();
  const auto fits = [&](uint32_t source, uint32_t target) {
    return source < source_size && target < target_size;
  };
  links.clear();
  for_each_word(line, [&](std::string_view word) {
    Link link;
    if (!parse_link(word, link.source, link.target)) {
      if (!malformed_) malformed_ = {sentence + 1, quoted(word) + " is not a link"};
      return;
    }
    fits_swapped_ &= fits(link.target, link.source);
    fits_from_one_ &= fits(link.source - 1, link.target - 1);
    if (fits(link.source, link.target)) {
      links.push_back(link);
    } else if (!outside_) {
      outside_ = {sentence + 1, "the link " + quoted(word) + " is outside its sentence pair, which has " +
                                    std::to_string(source_size) + " source and " +
                                    std::to_string(target_size) + " target words"};
    }
  });
  sort_distinct(links);
}

void AlignedCorpus::check_links() const {
  if (malformed_) {
    throw input_error(name_, malformed_->line, malformed_->problem,
                      "write each link as source-target, counting words from 0, like 0-0 2-1");
  }
  if (!outside_) return;
  const char* remedy =
      fits_swapped_    ? "every link would fit with its sides swapped, so rewrite the links as source-target"
      : fits_from_one_ ? "the links seem to count words from 1, so lower every number by 1"
                       : "use the alignment that was made from exactly this tokenised text";
  throw input_error(name_, outside_->line, outside_->problem, remedy);
}

}  // namespace tartib
