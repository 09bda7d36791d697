// What a training step may use of the machine.
#pragma once

#include <string>
#include <vector>

#include "base/parallel.hpp"
#include "sorting/sorter.hpp"

namespace tartib {

struct Job {
  size_t memory;
  unsigned threads;
  std::string scratch;

  Sorter sorter() const { return {memory, threads, scratch}; }

  template <class Task>
  void run(size_t count, Task&& task) const {
    parallel_for(count, threads, task);
  }
};

// One T for each thread, on cache lines of its own.
template <class T>
struct alignas(64) Padded : T {};
template <class T>
using PerThread = std::vector<Padded<T>>;

}  // namespace tartib
