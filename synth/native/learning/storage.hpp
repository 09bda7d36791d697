// Gives a bound class `load` and `write`, if it can be made from a BinaryReader and written to a
// BinaryWriter.
#pragma once

#include "base/binary.hpp"
#include "text/python.hpp"

namespace tartib::learning {

template <class T>
void bind_storage(nb::class_<T>& type, const BinaryFormat& format) {
  type.def_static("load", [format](const std::string& path) {
    BinaryReader file(format, path);
    return T(file);
  });
  type.def("write", [format](const T& object, nb::handle stream) {
    BinaryWriter file(format, write_to(stream));
    object.write(file);
    file.finish();
  });
}

}  // namespace tartib::learning
