#include "phrases/groups.hpp"

namespace tartib {

bool GroupReader::next() {
  if (!more_) return false;
  phrase_ = phrase_code_.front(reader_.record());
  stored_.clear();
  do {
    put_field(stored_, reader_.record().substr(phrase_.size()));
    put_varint(stored_, reader_.count());
    more_ = reader_.next();
  } while (more_ && reader_.record().substr(0, phrase_.size()) == phrase_);

  count_ = 0;
  partners_.clear();
  tails_.clear();
  for (std::string_view rest = stored_; !rest.empty();) {
    const std::string_view record = take_field(rest), code = partner_code_.front(record);
    const uint64_t count = take_varint(rest);
    if (partners_.empty() || partners_.back().code != code) partners_.push_back({code, 0, tails_.size(), 0});
    tails_.push_back({record.substr(code.size()), count});
    partners_.back().end = tails_.size();
    partners_.back().count += count;
    count_ += count;
  }
  return true;
}

}  // namespace tartib
