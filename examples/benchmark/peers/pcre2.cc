// PCRE2's JIT on a mapped file, with no captures, a large stack and no limit on its steps.
#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "peer.h"

[[noreturn]] static void fail_with(int status) {
    PCRE2_UCHAR why[256];
    pcre2_get_error_message(status, why, sizeof why);
    fail(reinterpret_cast<char*>(why));
}

int main(int count, char** words) {
    Arguments arguments = parse_arguments(count, words);
    int status;
    PCRE2_SIZE offset;
    pcre2_code* pattern = pcre2_compile(reinterpret_cast<PCRE2_SPTR>(arguments.pattern.c_str()),
                                        PCRE2_ZERO_TERMINATED, PCRE2_NO_AUTO_CAPTURE, &status, &offset, nullptr);
    if (!pattern) fail_with(status);
    status = pcre2_jit_compile(pattern, PCRE2_JIT_COMPLETE);
    if (status != 0) fail_with(status);

    pcre2_match_context* context = pcre2_match_context_create(nullptr);
    pcre2_jit_stack_assign(context, nullptr, pcre2_jit_stack_create(1 << 20, 1 << 30, nullptr));
    pcre2_set_match_limit(context, UINT32_MAX);
    std::string_view text = map_file(arguments.path);
    status = pcre2_match(pattern, reinterpret_cast<PCRE2_SPTR>(text.data()), text.size(), 0, 0,
                         pcre2_match_data_create(1, nullptr), context);
    bool is_bad_utf8 = PCRE2_ERROR_UTF8_ERR21 <= status && status <= PCRE2_ERROR_UTF8_ERR1;
    if (status == PCRE2_ERROR_NOMATCH || is_bad_utf8) return 1;
    if (status < 0) fail_with(status);
    return 0;
}
