#include "features/phrase_pair.hpp"

#include <charconv>
#include <tuple>

namespace tartib::features {

std::vector<WordLink> PhrasePair::links() const {
  std::vector<WordLink> found;
  for_each_word(target.links, [&](std::string_view text) {
    WordLink link{-1, -1};
    const char* end = text.data() + text.size();
    const char* hyphen = std::from_chars(text.data(), end, link.source).ptr;
    if (hyphen != end) std::from_chars(hyphen + 1, end, link.target);
    const bool in_source = link.source >= 0 && link.source < static_cast<int>(source.size());
    if (in_source && link.target >= 0 && link.target < target.size()) found.push_back(link);
  });
  const auto key = [](WordLink link) { return std::tuple(link.source, link.target); };
  std::sort(found.begin(), found.end(), [&](WordLink a, WordLink b) { return key(a) < key(b); });
  const auto same = [&](WordLink a, WordLink b) { return key(a) == key(b); };
  found.erase(std::unique(found.begin(), found.end(), same), found.end());
  return found;
}

}  // namespace tartib::features
