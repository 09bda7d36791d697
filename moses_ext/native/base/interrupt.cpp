#include "base/interrupt.hpp"

namespace tartib {
namespace {

void (*poll_interrupt)() = [] {};

thread_local struct {
  Team* team = nullptr;
  bool polls = true;
  std::chrono::steady_clock::time_point next_poll;
} this_thread;

}  // namespace

void set_interrupt_poll(void (*poll)()) { poll_interrupt = poll; }

void check_interrupt() {
  auto& [team, polls, next_poll] = this_thread;
  if (team && team->stopped_) std::rethrow_exception(team->reason_);
  if (!polls || std::chrono::steady_clock::now() < next_poll) return;
  try {
    poll_interrupt();
  } catch (...) {
    if (team) team->reason_ = std::current_exception(), team->stopped_ = true;
    throw;
  }
  next_poll = std::chrono::steady_clock::now() + kInterruptPeriod;
}

Team::Member::Member(Team& team, bool polls) : joined_(!this_thread.team) {
  if (joined_) this_thread.team = &team, this_thread.polls = polls;
}

Team::Member::~Member() {
  if (joined_) this_thread.team = nullptr, this_thread.polls = true;
}

Team& Team::Member::team() const { return *this_thread.team; }

}  // namespace tartib
