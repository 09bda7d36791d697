// Tables that were binarised from Latin-1 text, as many old Europarl systems were.
#pragma once

#include "binarized/formats.hpp"

namespace tartib::binarized {

std::string latin1_to_utf8(std::string_view text);

// These look up each phrase in Latin-1. A phrase table must have been opened with a Shape that `is_latin1`.
std::shared_ptr<PhraseTable> with_latin1_keys(std::shared_ptr<PhraseTable> table);
std::shared_ptr<ReorderingTable> with_latin1_keys(std::shared_ptr<ReorderingTable> table);

}  // namespace tartib::binarized
