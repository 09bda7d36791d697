#include "sorting/batch.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

#include "base/interrupt.hpp"

namespace tartib {
namespace {

// Sorting touches the records themselves only once for every 7 bytes: `key` holds the current 7, then
// a byte that says how many the record really has from there on (8 for "more than these").
struct Entry {
  uint64_t key;
  const char* stored;

  std::string_view record() const {
    const char* position = stored;
    const size_t size = take_varint(position);
    return {position, size};
  }
};
static_assert(sizeof(Entry) == RecordBatch::kSortBytesPerRecord);

constexpr size_t kKeyBytes = 7;
constexpr ptrdiff_t kFewEntries = 48, kCachedEntries = 16384;
constexpr ptrdiff_t kPrefetchDistance = 16;

uint64_t key_at(std::string_view record, size_t depth) {
  static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
  record.remove_prefix(depth);
  uint64_t key = 0;
  if (record.size() > kKeyBytes) {
    std::memcpy(&key, record.data(), 8);
    return (__builtin_bswap64(key) & ~0xFFULL) | 8;
  }
  for (size_t i = 0; i < record.size(); ++i) key |= uint64_t{static_cast<uint8_t>(record[i])} << (56 - 8 * i);
  return key | record.size();
}

// Both move each entry to the next free place for its digit. Those places end at `ends`.

template <class Digit>
void distribute_by_copy(Entry* begin, Entry* end, Entry** unplaced, Digit digit) {
  thread_local std::vector<Entry> copy;
  copy.assign(begin, end);
  for (const Entry& entry : copy) *unplaced[digit(entry)]++ = entry;
}

// Each swap places one entry. Not following the displaced one lets the processor overlap the swaps.
template <class Digit>
void distribute_in_place(Entry** unplaced, Entry* const* ends, Digit digit) {
  for (bool done = false; !done;) {
    done = true;
    for (int d = 0; d < 256; ++d) {
      for (Entry* entry = unplaced[d]; entry != ends[d]; ++entry)
        std::swap(*entry, *unplaced[digit(*entry)]++);
      done &= unplaced[d] == ends[d];
    }
  }
}

// American flag sort (McIlroy, Bostic and McIlroy 1993), 8 bits at a time from the first in which keys
// differ.
void sort_by_key(Entry* begin, Entry* end) {
  if (end - begin <= kFewEntries) {
    return std::sort(begin, end, [](const Entry& a, const Entry& b) { return a.key < b.key; });
  }
  if (end - begin > kCachedEntries) check_interrupt();
  uint64_t differing = 0;
  for (const Entry* entry = begin; entry != end; ++entry) differing |= entry->key ^ begin->key;
  if (!differing) return;
  const int shift = std::max(0, 56 - __builtin_clzll(differing));
  const auto digit = [shift](const Entry& entry) { return static_cast<uint8_t>(entry.key >> shift); };

  size_t sizes[256] = {};
  for (const Entry* entry = begin; entry != end; ++entry) ++sizes[digit(*entry)];
  Entry *unplaced[256], *ends[256];
  for (int d = 0; d < 256; ++d) ends[d] = (unplaced[d] = d ? ends[d - 1] : begin) + sizes[d];
  end - begin <= kCachedEntries ? distribute_by_copy(begin, end, unplaced, digit)
                                : distribute_in_place(unplaced, ends, digit);
  for (int d = 0; d < 256; ++d) {
    if (sizes[d] > 1) sort_by_key(ends[d] - sizes[d], ends[d]);
  }
}

uint64_t total_count(const Entry* begin, const Entry* end) {
  uint64_t total = 0;
  for (; begin != end; ++begin) {
    const std::string_view record = begin->record();
    const char* count = record.data() + record.size();
    total += take_varint(count);
  }
  return total;
}

}  // namespace

void sort_batches(Span<RecordBatch> batches, RunWriter& run) {
  size_t records = 0;
  for (const RecordBatch& batch : batches) records += batch.records;
  std::vector<Entry> entries;
  entries.reserve(records);
  for (const RecordBatch& batch : batches) {
    check_interrupt();
    const char* position = batch.bytes.data();
    for (size_t i = 0; i < batch.records; ++i) {
      Entry& entry = entries.emplace_back(Entry{0, position});
      const std::string_view record = entry.record();
      entry.key = key_at(record, 0);
      position = record.data() + record.size();
      take_varint(position);
    }
  }

  // The entries from `first` up to ends[n] agree in their first n keys, and are sorted by the next.
  Entry *first = entries.data(), *const last = first + entries.size();
  std::vector<Entry*> ends{last};
  sort_by_key(first, last);
  while (first != last) {
    while (first == ends.back()) ends.pop_back();
    Entry* end = first;
    for (; end != ends.back() && end->key == first->key; ++end) {
      if (last - end > kPrefetchDistance) __builtin_prefetch(end[kPrefetchDistance].stored);
    }
    if (end - first == 1 || (first->key & 0xFF) <= kKeyBytes) {
      run.add(first->record(), total_count(first, end));
      first = end;
    } else {
      for (Entry* entry = first; entry != end; ++entry) {
        entry->key = key_at(entry->record(), ends.size() * kKeyBytes);
      }
      sort_by_key(first, end);
      ends.push_back(end);
    }
  }
}

}  // namespace tartib
