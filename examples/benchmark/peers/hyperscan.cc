// Hyperscan, on a mapped file or as a stream of blocks. It compiles slowly and is meant to be
// compiled ahead, so the database is kept beside the pattern, and the timed runs only load it.
#include <hs.h>

#include <climits>
#include <csignal>

#include "peer.h"

static void check(hs_error_t status) {
    if (status != HS_SUCCESS && status != HS_SCAN_TERMINATED) fail("error " + std::to_string(status));
}

static void give_up(int) {
    const char why[] = "compiling takes more than 10 seconds\n";
    (void)!write(2, why, sizeof why - 1);
    _exit(2);
}

static hs_database_t* load_or_compile(const Arguments& arguments) {
    std::string kept = arguments.pattern_path + (arguments.in_blocks ? ".stream" : ".block");
    hs_database_t* database;
    if (access(kept.c_str(), R_OK) == 0) {
        std::string_view bytes = map_file(kept);
        if (hs_deserialize_database(bytes.data(), bytes.size(), &database) == HS_SUCCESS) return database;
    }

    unsigned flags = HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY;
    unsigned mode = arguments.in_blocks ? HS_MODE_STREAM : HS_MODE_BLOCK;
    hs_compile_error_t* error;
    std::signal(SIGALRM, give_up);
    alarm(10);
    if (hs_compile(arguments.pattern.c_str(), flags, mode, nullptr, &database, &error) != HS_SUCCESS) {
        fail(error->message);
    }
    alarm(0);

    char* bytes;
    size_t size;
    check(hs_serialize_database(database, &bytes, &size));
    FILE* file = std::fopen(kept.c_str(), "wb");
    if (!file || std::fwrite(bytes, 1, size, file) != size || std::fclose(file) != 0) {
        fail("cannot write " + kept);
    }
    return database;
}

static int note_match(unsigned, unsigned long long, unsigned long long, unsigned, void* found) {
    *static_cast<bool*>(found) = true;
    return 1;
}

int main(int count, char** words) {
    Arguments arguments = parse_arguments(count, words);
    hs_database_t* database = load_or_compile(arguments);
    hs_scratch_t* scratch = nullptr;
    check(hs_alloc_scratch(database, &scratch));
    bool found = false;
    if (arguments.in_blocks) {
        alignas(64) static char block[256 << 10];
        int file = open_file(arguments.path);
        hs_stream_t* stream;
        check(hs_open_stream(database, 0, &stream));
        while (!found) {
            ssize_t size = read(file, block, sizeof block);
            if (size < 0) fail("cannot read " + arguments.path);
            if (size == 0) break;
            check(hs_scan_stream(stream, block, size, 0, scratch, note_match, &found));
        }
        check(hs_close_stream(stream, scratch, note_match, &found));
    } else {
        std::string_view text = map_file(arguments.path);
        if (text.size() > UINT_MAX) fail("the file is too long for one block");
        check(hs_scan(database, text.data(), text.size(), 0, scratch, note_match, &found));
    }
    return found ? 0 : 1;
}
