#include "binarized/perfect_hash.hpp"

#include <array>

namespace tartib::binarized {
namespace {

constexpr std::string_view kAlgorithm("chd", 4);
constexpr uint32_t kDisplacing = 7, kJenkins = 0;  // cmph's numbers for the inner function, and for its hash

using Triple = std::array<uint32_t, 3>;

// Each step takes the other two numbers from one, and then shifts its predecessor in.
void mix(Triple& state) {
  constexpr int kShifts[] = {13, 8, 13, 12, 16, 5, 3, 10, 15};
  for (int step = 0; step < 9; ++step) {
    const uint32_t next = state[(step + 1) % 3], last = state[(step + 2) % 3];
    const uint32_t shifted = step % 3 == 1 ? last << kShifts[step] : last >> kShifts[step];
    state[step % 3] = (state[step % 3] - next - last) ^ shifted;
  }
}

// Jenkins' hash of 1996, with all three of its words.
Triple jenkins(std::string_view key, uint32_t seed, bool are_signed) {
  Triple state{0x9e3779b9, 0x9e3779b9, seed};
  const auto add = [&](char byte, size_t place) {
    const uint32_t value = are_signed ? static_cast<int8_t>(byte) : static_cast<uint8_t>(byte);
    state[place / 4] += value << (8 * (place % 4));
  };
  const uint32_t length = key.size();
  for (; key.size() >= 12; key.remove_prefix(12)) {
    for (size_t i = 0; i < 12; ++i) add(key[i], i);
    mix(state);
  }
  state[2] += length;  // in the ninth byte's place
  for (size_t i = 0; i < key.size(); ++i) add(key[i], i < 8 ? i : i + 1);
  mix(state);
  return state;
}

// The bits of a structure for finding the nth one. Its table of short cuts is not needed for so few.
Bytes take_unary(Bytes& bytes) {
  Bytes stored = bytes.take_list<uint32_t>(1);
  const uint64_t ones = stored.take<uint32_t>(), zeros = stored.take<uint32_t>();
  return stored.take((ones + zeros + 31) / 32, 4);
}

}  // namespace

PerfectHash::PerfectHash(Bytes& bytes) {
  bytes.require(bytes.take(kAlgorithm.size(), 1).view() == kAlgorithm);
  bytes.take<uint32_t>();  // a size, which others imply
  Bytes inner = bytes.take_list<uint32_t>(1), ranks = bytes.take_list<uint32_t>(1);

  inner.require(inner.take<uint32_t>() == kDisplacing && inner.take<uint32_t>() == kJenkins);
  seed_ = inner.take<uint32_t>();
  slots_ = inner.take<uint32_t>();
  buckets_ = inner.take<uint32_t>();
  const uint64_t code_count = inner.take<uint32_t>();
  code_ends_.low_width = inner.take<uint32_t>();
  inner.take<uint32_t>();  // the length of all codes
  code_ends_.high = take_unary(inner);
  inner.require(slots_ > 1 && buckets_ > 0 && code_ends_.low_width < 32);
  code_ends_.low = inner.take((code_count * code_ends_.low_width + 31) / 32, 4);
  codes_ = inner;

  last_empty_ = ranks.take<uint32_t>();
  empty_count_ = ranks.take<uint32_t>();
  empty_slots_.low_width = ranks.take<uint32_t>();
  empty_slots_.high = take_unary(ranks);
  empty_slots_.low = ranks;
  ranks.require(empty_slots_.low_width > 0 && empty_slots_.low_width < 32);
}

uint64_t PerfectHash::operator()(std::string_view key, bool are_signed) const {
  const auto [bucket, start, stride] = jenkins(key, seed_, are_signed);
  const uint64_t moved = displacement(bucket % buckets_);
  const uint64_t slot =
      (start % slots_ + (stride % (slots_ - 1) + 1) * (moved % slots_) + moved / slots_) % slots_;
  return slot - empty_slots_before(slot);
}

// The codes of each width follow on from those of the last, so width w begins at 2^w - 1.
uint64_t PerfectHash::displacement(uint32_t bucket) const {
  const auto end_of = [&](uint32_t code) {
    return code_ends_.zeros_before(code) << code_ends_.low_width | code_ends_.low_bits(code);
  };
  const uint64_t start = bucket ? end_of(bucket - 1) : 0, width = end_of(bucket) - start;
  codes_.require(width <= 32);
  return width ? codes_.bits(start, width) + (uint64_t{1} << width) - 1 : 0;
}

// Here a zero is an empty slot, and a one is a step in the high bits.
uint64_t PerfectHash::empty_slots_before(uint64_t slot) const {
  if (slot > last_empty_) return empty_count_;
  const uint64_t high = slot >> empty_slots_.low_width, low = slot - (high << empty_slots_.low_width);
  const bool is_last = high == last_empty_ >> empty_slots_.low_width;
  const uint64_t end = is_last ? empty_count_ : empty_slots_.zeros_before(high);
  uint64_t count = high ? empty_slots_.zeros_before(high - 1) : 0;
  while (count < end && empty_slots_.low_bits(count) < low) ++count;
  return count;
}

uint64_t PerfectHash::Rising::zeros_before(uint64_t one) const {
  for (uint64_t index = 0, left = one;; ++index) {
    uint32_t word = high.at<uint32_t>(index);
    if (const uint64_t ones = __builtin_popcount(word); ones <= left) {
      left -= ones;
      continue;
    }
    for (; left > 0; --left) word &= word - 1;
    return 32 * index + __builtin_ctz(word) - one;
  }
}

}  // namespace tartib::binarized
