// RE2 on a mapped file, with no captures and with all the memory that its DFA may want.
#include <re2/re2.h>

#include "peer.h"

int main(int count, char** words) {
    Arguments arguments = parse_arguments(count, words);
    RE2::Options options;
    options.set_encoding(RE2::Options::EncodingLatin1);
    options.set_never_capture(true);
    options.set_max_mem(1 << 30);
    options.set_log_errors(false);
    RE2 pattern(arguments.pattern, options);
    if (!pattern.ok()) fail(pattern.error());
    std::string_view text = map_file(arguments.path);
    return RE2::PartialMatch({text.data(), text.size()}, pattern) ? 0 : 1;
}
