// What the native peers share. Each is run as `PEER map|blocks PATTERN_FILE FILE`, and exits with
// 0 when the pattern is found in the file, 1 when it is not, and 2 when it cannot tell.
#pragma once

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

[[noreturn]] inline void fail(const std::string& why) {
    std::fprintf(stderr, "%s\n", why.c_str());
    std::exit(2);
}

inline int open_file(const std::string& path) {
    int file = open(path.c_str(), O_RDONLY);
    if (file < 0) fail("cannot open " + path);
    return file;
}

// Populating the mapping at once is faster than a fault for every few pages.
inline std::string_view map_file(const std::string& path) {
    int file = open_file(path), flags = MAP_PRIVATE;
#ifdef MAP_POPULATE
    flags |= MAP_POPULATE;
#endif
    struct stat status;
    if (fstat(file, &status) != 0) fail("cannot measure " + path);
    void* bytes = mmap(nullptr, status.st_size, PROT_READ, flags, file, 0);
    if (bytes == MAP_FAILED) fail("cannot map " + path);
    return {static_cast<const char*>(bytes), static_cast<size_t>(status.st_size)};
}

struct Arguments {
    bool in_blocks;
    std::string pattern_path, pattern, path;
};

inline Arguments parse_arguments(int count, char** words) {
    if (count != 4) fail("usage: PEER map|blocks PATTERN_FILE FILE");
    return {std::string_view(words[1]) == "blocks", words[2], std::string(map_file(words[2])), words[3]};
}
