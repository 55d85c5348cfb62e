// simdjson's parse_many, on its own two threads. Run as `PEER FILE`, it prints the number of values.
#include <simdjson.h>

#include "peer.h"

int main(int count, char** words) {
    if (count != 2) fail("usage: PEER FILE");
    std::string_view text = map_file(words[1]);
    // The parser reads a little past the end, for which the mapping's last page usually has room.
    size_t page = sysconf(_SC_PAGESIZE), room = (page - text.size() % page) % page;
    simdjson::padded_string copy;
    if (room < simdjson::SIMDJSON_PADDING) text = copy = simdjson::padded_string(text);

    simdjson::dom::parser parser;
    simdjson::dom::document_stream stream;
    if (parser.parse_many(text.data(), text.size(), simdjson::dom::DEFAULT_BATCH_SIZE).get(stream)) return 1;
    size_t values = 0;
    for (auto value : stream) {
        if (value.error()) return 1;
        values++;
    }
    std::printf("%zu\n", values);
}
