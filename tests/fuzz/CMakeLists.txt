# One libFuzzer program for all the native parsers. .ci/fuzz builds and runs it.
add_executable(fuzz main.cpp binarized.cpp files.cpp models.cpp syntax.cpp)
target_compile_options(fuzz PRIVATE ${TARTIB_FLAGS})
target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
target_link_libraries(fuzz PRIVATE alignment binarized chart decoder dependency mixture operation_sequence phrases sparse_words)

# The n-gram index alone, as the rest of its concept is slow to compile and reads no file.
target_sources(fuzz PRIVATE ${CMAKE_SOURCE_DIR}/synth/native/ordering/ngram_index.cpp)

file(ARCHIVE_EXTRACT INPUT ${CMAKE_SOURCE_DIR}/tests/binarized/tables.tar.xz DESTINATION ${CMAKE_CURRENT_BINARY_DIR})
file(ARCHIVE_EXTRACT INPUT ${CMAKE_SOURCE_DIR}/tests/lm/binaries.tar.xz DESTINATION ${CMAKE_CURRENT_BINARY_DIR}/tables/kenlm)
target_compile_definitions(fuzz PRIVATE RECORDED_TABLES="${CMAKE_CURRENT_BINARY_DIR}/tables")
