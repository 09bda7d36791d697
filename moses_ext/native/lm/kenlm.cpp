// The package ships its library without headers. The classes here lay out the part of its
// interface that is used, which is why pyproject.toml pins the package's minor version.
#include "lm/kenlm.hpp"

#include <dlfcn.h>

#include <vector>

#include "base/error.hpp"

namespace tartib::lm {

// Outside the anonymous namespace, or the compiler would conclude that nothing implements them.
namespace abi {

struct Vocabulary {
  virtual ~Vocabulary() = default;
  virtual WordId index_of_piece(const void*) const = 0;
  virtual WordId index_of_string(const void*) const = 0;
  virtual WordId index(const char* word) const = 0;
};

struct Model {
  virtual ~Model() = default;
  virtual float score(const void* state, WordId word, void* next_state) const = 0;

  size_t state_size;
  const uint32_t *sentence_start, *no_history;
  const Vocabulary* vocabulary;
  unsigned char order;
};

struct Config {
  bool show_progress;
  void *messages, *enumerate_vocabulary;
  int warnings[3];
  float missing_unknown, probing_multiplier;
  size_t building_memory;
  alignas(std::string) char temporary_prefix[sizeof(std::string)];
  int arpa_complaints;
  const char* write_mmap;
  int write_method;
  bool include_vocabulary;
  int rest_function;
  void* rest_files[3];
  uint8_t probability_bits, backoff_bits, pointer_bits;
  int load_method;

  // Another C++ library could lay it out otherwise.
  bool has_defaults() const { return probability_bits == 8 && pointer_bits == 22 && load_method == 2; }
};

}  // namespace abi

namespace {

// A KenLM state is n words, n back-offs and a length, in 32-bit cells. Each distinct one gets a number.
class KenLmScorer final : public Scorer {
 public:
  explicit KenLmScorer(const abi::Model& model) : model_(model), next_(model.state_size / sizeof(uint32_t)) {
    number(model.no_history);
  }

  State sentence_start() override { return number(model_.sentence_start); }

  float advance(State& state, WordId word) override {
    const float log_probability = model_.score(&cells_[state * next_.size()], word, next_.data());
    state = number(next_.data());
    return log_probability;
  }

  size_t memory() const override { return 2 * cells_.size() * sizeof(uint32_t); }

 private:
  State number(const uint32_t* cells) {
    const size_t length = *reinterpret_cast<const unsigned char*>(cells + next_.size() - 1);
    const State state = histories_.add({reinterpret_cast<const char*>(cells), length * sizeof(WordId)});
    if (state * next_.size() == cells_.size()) cells_.insert(cells_.end(), cells, cells + next_.size());
    return state;
  }

  const abi::Model& model_;
  std::vector<uint32_t> next_, cells_;
  Vocabulary histories_;
};

class KenLm final : public Model {
 public:
  explicit KenLm(abi::Model* model) : model_(model) {}

  int order() const override { return model_->order; }
  WordId id(std::string_view word) const override {
    return find_either_spelling(word, [&](std::string_view spelling) {
      return model_->vocabulary->index(std::string(spelling).c_str());
    });
  }
  std::unique_ptr<Scorer> scorer() const override { return std::make_unique<KenLmScorer>(*model_); }

 private:
  std::unique_ptr<abi::Model> model_;
};

}  // namespace

std::shared_ptr<Model> load_kenlm(const std::string& library, const std::string& path, int load_method) {
  const auto find = [&, handle = dlopen(library.c_str(), RTLD_NOW)](const char* symbol) {
    if (void* address = handle ? dlsym(handle, symbol) : nullptr) return address;
    throw input_error(library, 0, "this is not KenLM's library", "install the kenlm package again");
  };
  const auto default_config = reinterpret_cast<void (*)(void*)>(find("_ZN2lm5ngram6ConfigC1Ev"));
  const auto load = reinterpret_cast<abi::Model* (*)(const char*, const void*, int)>(
      find("_ZN2lm5ngram11LoadVirtualEPKcRKNS0_6ConfigENS0_9ModelTypeE"));

  abi::Config config[4];  // with room to spare, should theirs be larger
  default_config(config);
  if (config->has_defaults()) config->load_method = load_method;
  try {
    return std::make_shared<KenLm>(load(path.c_str(), config, 0));
  } catch (const std::exception& error) {
    // KenLM's first line names the C++ function that threw, and the second says why.
    std::string_view reason = error.what();
    reason.remove_prefix(reason.find('\n') + 1);
    throw input_error(path, 0,
                      "KenLM cannot load it (" + std::string(reason.substr(0, reason.find('\n'))) + ")",
                      "build it again, or give the ARPA file");
  }
}

}  // namespace tartib::lm
