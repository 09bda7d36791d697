// What every bindings.cpp needs: errors, text files and streams across the boundary with Python.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "base/interrupt.hpp"
#include "text/lines.hpp"

namespace nb = nanobind;

namespace tartib {

// Add to a def() to run it without the GIL.
using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

// Has Error reach Python as TartibError, and lets Python interrupt loops.
inline void set_up_module() {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Error& error) {
      // It may name a file, or quote a part of a character.
      const nb::object message =
          nb::steal(PyUnicode_DecodeUTF8(error.what(), std::strlen(error.what()), "backslashreplace"));
      PyErr_SetObject(nb::module_::import_("moses_ext.errors").attr("TartibError").ptr(), message.ptr());
    }
  });
  set_interrupt_poll([] {
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    nb::module_::import_("moses_ext.stopping").attr("check_stopped")();
  });
}

// Begins the function that defines a `_native` module, which is set up before it runs.
#define TARTIB_MODULE(module)                     \
  static void define_module(nb::module_& module); \
  NB_MODULE(_native, module) {                    \
    tartib::set_up_module();                      \
    define_module(module);                        \
  }                                               \
  void define_module(nb::module_& module)

// The next two take the GIL as they need it, so they and their results work with or without it.

// Reads a moses_ext.text.TextFile.
inline LineReader read_lines(nb::handle file) {
  const nb::gil_scoped_acquire gil;
  const std::shared_ptr<nb::object> blocks(new nb::object(file.attr("blocks")()), [](nb::object* object) {
    const nb::gil_scoped_acquire deleting;
    delete object;
  });
  return LineReader(nb::cast<std::string>(file.attr("name")), [blocks](std::string& block) {
    check_interrupt();
    const nb::gil_scoped_acquire reading;
    const nb::object next = nb::steal(PyIter_Next(blocks->ptr()));
    if (PyErr_Occurred()) throw nb::python_error();
    if (!next.is_valid()) return false;
    const auto bytes = nb::cast<nb::bytes>(next);
    block.assign(bytes.c_str(), bytes.size());
    return true;
  });
}

// Writes to a binary Python stream, which must outlive the result.
inline Sink write_to(nb::handle stream) {
  return [stream](std::string_view bytes) {
    const nb::gil_scoped_acquire gil;
    constexpr size_t kPiece = 1 << 18;  // Python gets a copy, which should stay in the cache
    for (; !bytes.empty(); bytes.remove_prefix(std::min(bytes.size(), kPiece))) {
      stream.attr("write")(nb::bytes(bytes.data(), std::min(bytes.size(), kPiece)));
      check_interrupt();
    }
  };
}

// The Python method `save(stream)` of a class with save(sink).
template <class T>
void save_to(const T& self, nb::handle stream) {
  const nb::gil_scoped_release release;
  self.save(write_to(stream));
}

}  // namespace tartib
