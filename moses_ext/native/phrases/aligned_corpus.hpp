// A parallel corpus with its word alignment.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/disk_array.hpp"
#include "text/corpus.hpp"

namespace tartib {

struct Link {
  uint32_t source, target;
};

// The corpora must be equally long, and outlive this. The links lie in `scratch`.
class AlignedCorpus {
 public:
  // A bad link is thrown only by check_links(). A missing line makes every later link look wrong, so the
  // caller should compare size() with the corpora first.
  AlignedCorpus(const Corpus& source, const Corpus& target, LineReader lines, const std::string& scratch);
  void check_links() const;
  // As for a Corpus. The file has the links alone.
  static AlignedCorpus load(const Corpus& source, const Corpus& target, const std::string& path);
  void save(const Sink& sink) const;

  const Corpus& source() const { return source_; }
  const Corpus& target() const { return target_; }
  // The name and the number of lines of the alignment.
  const std::string& name() const { return name_; }
  size_t size() const { return starts_.size() - 1; }

  // Training skips such pairs, and they have no links.
  bool has_empty_side(size_t sentence) const {
    return source_[sentence].empty() || target_[sentence].empty();
  }
  size_t skipped() const { return skipped_; }
  // Distinct, and sorted by target, then by source.
  Span<Link> links(size_t sentence) const {
    const uint64_t first = starts_.scan(sentence, 1)[0];
    return links_.scan(first, starts_[sentence + 1] - first);
  }

 private:
  struct Fault {
    uint64_t line;
    std::string problem;
  };

  AlignedCorpus(const Corpus& source, const Corpus& target, BinaryReader& file)
      : source_(source), target_(target), links_(file), starts_(file) {}
  void read_links(std::string_view line, size_t sentence, std::vector<Link>& links);

  const Corpus &source_, &target_;
  std::string name_;
  DiskArray<Link> links_;
  DiskArray<uint64_t> starts_;
  size_t skipped_ = 0;
  std::optional<Fault> malformed_, outside_;  // the first of each kind
  bool fits_swapped_ = true, fits_from_one_ = true;
};

}  // namespace tartib
