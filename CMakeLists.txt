cmake_minimum_required(VERSION 3.18)
project(tartib LANGUAGES NONE)

include(CheckLanguage)
check_language(CXX)
if(NOT CMAKE_CXX_COMPILER)
  unset(CMAKE_CXX_COMPILER CACHE)  # so that the next attempt looks again
  message(FATAL_ERROR
    "Tartib is partly C++, and no working C++17 compiler was found. Install one, then run the same command again:\n"
    "  Debian, Ubuntu: sudo apt install g++\n"
    "  Fedora, RHEL:   sudo dnf install gcc-c++\n"
    "  macOS:          xcode-select --install\n"
    "  conda:          conda install cxx-compiler\n"
    "If you have one that is not on the PATH, name it in the variable CXX.")
endif()
enable_language(CXX)

option(TARTIB_WERROR "Treat compiler warnings as errors" OFF)
option(TARTIB_FUZZ "Build tests/fuzz in place of the Python modules" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_package(Threads REQUIRED)
if(NOT TARTIB_FUZZ)
  find_package(Python 3.11 COMPONENTS Interpreter Development.Module)
  if(NOT Python_FOUND)
    message(FATAL_ERROR "Python's header files were not found. Install python3-dev (Debian, Ubuntu) or "
                        "python3-devel (Fedora, RHEL), then run the same command again.")
  endif()
  find_package(nanobind CONFIG REQUIRED)
endif()

# Fused multiply-adds would make tables and scores differ from one processor to the next.
set(TARTIB_FLAGS -Wall -Wextra -Wshadow -ffp-contract=off $<$<BOOL:${TARTIB_WERROR}>:-Werror>)

# Builds <package>/native/<path>/*.cpp as a library named after that folder, on top of the concepts that follow.
# The folder's bindings.cpp, if it has one, becomes the Python module <package>.<path>._native.
function(tartib_concept package path)
  get_filename_component(concept ${path} NAME)
  set(folder ${CMAKE_SOURCE_DIR}/${package}/native/${path})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/bindings\\.cpp$")
  if(sources)
    add_library(${concept} STATIC ${sources})
    target_compile_options(${concept} PRIVATE ${TARTIB_FLAGS})
    set(scope PUBLIC)
  else()
    add_library(${concept} INTERFACE)
    set(scope INTERFACE)
  endif()
  target_include_directories(${concept} ${scope} ${CMAKE_SOURCE_DIR}/${package}/native)
  target_link_libraries(${concept} ${scope} Threads::Threads ${ARGN})
  if(EXISTS ${folder}/bindings.cpp AND NOT TARTIB_FUZZ)
    nanobind_add_module(${concept}_module NB_SUPPRESS_WARNINGS NOSTRIP NB_DOMAIN tartib ${folder}/bindings.cpp)
    set_target_properties(${concept}_module PROPERTIES OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${concept})
    target_compile_options(${concept}_module PRIVATE ${TARTIB_FLAGS})
    target_link_libraries(${concept}_module PRIVATE ${concept})
    install(TARGETS ${concept}_module LIBRARY DESTINATION ${package}/${path})
  endif()
endfunction()

tartib_concept(moses_ext base)
tartib_concept(moses_ext text base)
tartib_concept(moses_ext sorting text)
tartib_concept(moses_ext phrases text sorting)
tartib_concept(moses_ext lm text sorting)
tartib_concept(moses_ext lattice text)
tartib_concept(moses_ext metrics text)
tartib_concept(moses_ext tuning text)
tartib_concept(reorder ccg text)
tartib_concept(reorder chart ccg)
tartib_concept(reorder orientation chart phrases)
tartib_concept(moses_ext kneser_ney text sorting)
tartib_concept(moses_ext tables text sorting)
tartib_concept(moses_ext binarized tables)
tartib_concept(moses_ext features tables lm)
tartib_concept(moses_ext decoder features lattice)
tartib_concept(reorder network text)
tartib_concept(reorder parser ccg network)
tartib_concept(reorder preordering network features)
tartib_concept(moses_ext alignment text)
tartib_concept(moses_ext mixture lm)
tartib_concept(moses_ext recasing lm)
tartib_concept(moses_ext unknown_words lm)
tartib_concept(synth learning base)
tartib_concept(synth dependency learning text)
tartib_concept(synth transfer dependency phrases tables)
tartib_concept(synth synthesis dependency learning decoder tuning)
tartib_concept(synth ordering learning lattice lm network)

# Each folder in features/ is a concept of its own, so that a new feature needs no line here.
file(GLOB feature_bindings CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR}/moses_ext/native
     moses_ext/native/features/*/bindings.cpp)
foreach(bindings ${feature_bindings})
  get_filename_component(concept ${bindings} DIRECTORY)
  tartib_concept(moses_ext ${concept} features phrases)
endforeach()

if(TARTIB_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
