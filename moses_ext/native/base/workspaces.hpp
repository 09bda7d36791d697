// Lends each thread that comes along a workspace, which keeps its memory and caches from one use to the next.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

namespace tartib {

template <class Workspace>
class Workspaces {
 public:
  // An idle one, or else a new one made of the arguments.
  template <class... Arguments>
  std::unique_ptr<Workspace> borrow(const Arguments&... arguments) {
    const std::lock_guard lock(mutex_);
    if (idle_.empty()) return std::make_unique<Workspace>(arguments...);
    std::unique_ptr<Workspace> workspace = std::move(idle_.back());
    idle_.pop_back();
    return workspace;
  }

  void give_back(std::unique_ptr<Workspace> workspace) {
    if (workspace->remembered_bytes() > kRememberedBytes) return;
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(workspace));
  }

 private:
  // One that remembers more than this is dropped, so that a stream of any length takes constant memory.
  static constexpr size_t kRememberedBytes = 24 << 20;

  std::mutex mutex_;
  std::vector<std::unique_ptr<Workspace>> idle_;
};

}  // namespace tartib
