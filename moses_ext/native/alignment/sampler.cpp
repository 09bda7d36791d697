#include "alignment/sampler.hpp"

#include <stdexcept>

#include "base/interrupt.hpp"

namespace tartib::alignment {
namespace {

constexpr BinaryFormat kSampleFormat{"Tartib sample of links", 1};

constexpr size_t kStripe = 64;  // the halves of the corpus take turns with so many sentences
constexpr float kJumpPrior = 0.5f;
constexpr float kFertilityPrior = 4;  // the weight, in occurrences, of the fertilities of all words
constexpr float kUnlinkedOdds = 0.2f;

// Calls visit(j, before, after) for each word, with the nearest links on either side. The sentence's ends
// stand in for missing ones. `visit` may change link j.
template <class Visit>
void for_each_link(const Position* links, size_t size, int given_size, std::vector<int>& after,
                   Visit&& visit) {
  after.assign(size, given_size);
  for (size_t j = size; j-- > 1;) after[j - 1] = links[j] == kUnlinked ? after[j] : links[j];
  int before = -1;
  for (size_t j = 0; j < size; ++j) {
    visit(j, before, after[j]);
    if (links[j] != kUnlinked) before = links[j];
  }
}

}  // namespace

void save_sample(const Sample& sample, const Sink& sink) {
  BinaryWriter writer(kSampleFormat, sink);
  sample.save(writer);
  writer.finish();
}

std::unique_ptr<Sample> load_sample(const std::string& path) {
  BinaryReader file(kSampleFormat, path);
  return std::make_unique<Sample>(file);
}

Sampler::Sampler(const Corpus& given, const Corpus& generated, uint64_t seed)
    : given_(given),
      generated_(generated),
      null_(static_cast<WordId>(given.vocabulary().size())),
      random_(seed),
      links_(generated.word_count(), kUnlinked),
      pairs_(generated.vocabulary().size()),
      totals_(null_ + 1),
      inverse_totals_(null_ + 1),
      jump_counts_(2 * kLongestJump + 1),
      jumps_(jump_counts_.size(), kJumpPrior),
      fertility_counts_(null_ + 1) {
  for (size_t sentence = 0; sentence < given.size(); ++sentence) {
    check_interrupt(sentence);
    const Span<WordId> sources = given[sentence], words = generated[sentence];
    if (sources.empty() || words.empty()) continue;
    if (sources.size() > kLongestSentence) {
      throw input_error(given.name(), sentence + 1, "too long to align", "split the line");
    }
    const int end = static_cast<int>(sources.size());
    Position* links = &links_[generated.start(sentence)];
    count_jumps(-1, kUnlinked, end, 1);
    for (size_t j = 0; j < words.size(); ++j) {
      links[j] = static_cast<Position>(random_() % end);
      count_pair(sources[links[j]], words[j], 1);
      const int before = j > 0 ? links[j - 1] : -1;
      count_jumps(before, kUnlinked, end, -1);
      count_jumps(before, links[j], end, 1);
    }
    find_fertilities(sentence);
    count_fertilities(sources, 1);
  }
}

void Sampler::sweep(const Sweep& settings, const Sampler& opposite, unsigned half) {
  if (&opposite.given_ != &generated_ || &opposite.generated_ != &given_) {
    throw std::invalid_argument("the chains are not of opposite directions");
  }
  lexical_prior_ = settings.lexical_prior;
  for (WordId word = 0; word <= null_; ++word) invert_total(word);
  for (size_t sentence = 0; sentence < given_.size(); ++sentence) {
    check_interrupt(sentence);
    const bool has_words = !given_[sentence].empty() && !generated_[sentence].empty();
    if (has_words && sentence / kStripe % 2 == half) {
      resample(sentence, settings, &opposite.links_[given_.start(sentence)]);
    }
  }
}

void Sampler::resample(size_t sentence, const Sweep& settings, const Position* opposite_links) {
  const Model model = settings.model;
  const Span<WordId> sources = given_[sentence], words = generated_[sentence];
  const int size = static_cast<int>(sources.size());
  Position* links = &links_[generated_.start(sentence)];
  const auto source_of = [&](int i) { return i == kUnlinked ? null_ : sources[i]; };

  for (const WordId word : words) __builtin_prefetch(&pairs_[word]);
  find_fertilities(sentence);
  count_fertilities(sources, -1);
  const auto gain = [&](int i) {
    return model == Model::kFertility ? fertility_gain(sources[i], fertilities_[i]) : 1;
  };
  gains_.resize(size);
  for (int i = 0; i < size; ++i) gains_[i] = gain(i);
  cumulative_.resize(size + 1);
  const float agreements[] = {1, settings.agreement};

  for_each_link(links, words.size(), size, next_links_, [&](size_t j, int before, int after) {
    const auto count_link = [&](int change) {
      const int i = links[j];
      count_pair(source_of(i), words[j], change);
      count_jumps(before, i, after, change);
      if (i == kUnlinked) return;
      fertilities_[i] += change;
      gains_[i] = gain(i);
    };
    const WordCounts& pairs = pairs_[words[j]];
    const WordCounts& next_pairs = pairs_[words[std::min(j + 1, words.size() - 1)]];
    const auto lexical = [&](WordId source) {
      return (pairs[source] + lexical_prior_) * inverse_totals_[source];
    };

    count_link(-1);
    const bool jumps = model != Model::kLexical;
    float sum = 0;
    for (int i = 0; i < size; ++i) {
      next_pairs.prefetch(sources[i]);
      const float order = jumps ? jump_count(before, i) * jump_count(i, after) : 1;
      const float agreement = agreements[opposite_links[i] == static_cast<int>(j)];
      cumulative_[i] = sum += lexical(sources[i]) * order * gains_[i] * agreement;
    }
    // No link means one jump in place of two. The total makes up for the counts not being normalised. It has
    // the prior of only as many jumps as the sentence allows, or a tiny corpus would be left unlinked.
    const float order = jumps ? jump_count(before, after) * (jump_total_ + kJumpPrior * (size + 1)) : 1;
    cumulative_[size] = sum + kUnlinkedOdds * lexical(null_) * order;
    const int choice = draw(size + 1);
    links[j] = choice == size ? kUnlinked : static_cast<Position>(choice);
    count_link(1);
  });
  count_fertilities(sources, 1);
}

// The standard distributions differ between libraries, so the generator's bits are used as they come.
int Sampler::draw(size_t choices) {
  const float point = (random_() >> 40) * 0x1p-24f * cumulative_[choices - 1];
  int choice = 0;
  for (size_t i = 0; i + 1 < choices; ++i) choice += cumulative_[i] <= point;
  return choice;
}

void Sampler::count_pair(WordId given, WordId generated, int change) {
  change > 0 ? pairs_[generated].increment(given) : pairs_[generated].decrement(given);
  totals_[given] += change;
  invert_total(given);
}

void Sampler::count_jumps(int before, int position, int after, int change) {
  const auto count = [&](int from, int to) {
    float& jump = jump_count(from, to);
    jump = (jump_counts_[&jump - jumps_.data()] += change) + kJumpPrior;
    jump_total_ += change;
  };
  if (position == kUnlinked) return count(before, after);
  count(before, position);
  count(position, after);
}

void Sampler::find_fertilities(size_t sentence) {
  fertilities_.assign(given_[sentence].size(), 0);
  for (uint64_t j = generated_.start(sentence); j < generated_.start(sentence + 1); ++j) {
    if (links_[j] != kUnlinked) ++fertilities_[links_[j]];
  }
}

void Sampler::count_fertilities(Span<WordId> given, int change) {
  for (size_t i = 0; i < given.size(); ++i) {
    const int fertility = std::min(fertilities_[i], kHighestFertility);
    fertility_counts_[given[i]][fertility] += change;
    fertility_counts_[null_][fertility] += change;
  }
}

// p(fertility + 1 | word) / p(fertility | word). A rare word is expected to behave as words do on the whole.
float Sampler::fertility_gain(WordId word, int fertility) const {
  const float prior = kFertilityPrior / given_.word_count();
  const auto weight = [&](int n) {
    return fertility_counts_[word][n] + prior * (fertility_counts_[null_][n] + 1);
  };
  fertility = std::min(fertility, kHighestFertility - 1);
  return weight(fertility + 1) / weight(fertility);
}

std::unique_ptr<Sample> Sampler::sample(const std::string& scratch) const {
  auto sample = std::make_unique<Sample>(scratch);
  for (const Position link : links_) sample->push_back(link);
  sample->finish();
  return sample;
}

}  // namespace tartib::alignment
