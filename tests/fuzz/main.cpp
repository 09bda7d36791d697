// Fuzzes the target that FUZZ_TARGET names, or without that lists them. The last argument is the corpus'
// folder.
#include <fstream>
#include <iostream>

#include "targets.hpp"

using namespace tartib::fuzz;

static Target target;

extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  Targets targets;
  add_binarized_targets(targets);
  add_model_targets(targets);
  add_syntax_targets(targets);
  const char* name = std::getenv("FUZZ_TARGET");
  if (!name) {
    for (const auto& named : targets) std::cout << named.first << std::endl;
    std::_Exit(0);
  }
  target = targets.at(name);
  target.run(target.seed);
  std::ofstream(std::string((*arguments)[*count - 1]) + "/seed", std::ios::binary) << target.seed;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  try {
    target.run({data, size});
  } catch (const tartib::Error&) {
  }
  return 0;
}
