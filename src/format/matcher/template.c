/* A matcher written by dual-dfa. Define DUAL_DFA_NO_MAIN to use it as a library. */

#include <stddef.h>

int matches(const char *text, size_t length);

/* Returns 1 if the `length` bytes at `text` are a word of the language, and otherwise 0. */
int matches(const char *text, size_t length)
{
    const unsigned char *word = (const unsigned char *)text;
    size_t at = 0;
    int c = 0;
    (void)c;
    /* STATES */
}

#ifndef DUAL_DFA_NO_MAIN
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int report(int accepted)
{
    puts(accepted ? "accepted" : "rejected");
    return !accepted;
}

/* The word is the argument or, without one, all of standard input, byte for byte. */
int main(int argc, char **argv)
{
    char *text = NULL;
    size_t length = 0, room = 0;
    int status = 2;
    if (argc > 1) return report(matches(argv[1], strlen(argv[1])));
    while (length == room) {
        char *larger = (char *)realloc(text, room = 2 * room + 4096);
        if (!larger) break;
        text = larger;
        length += fread(text + length, 1, room - length, stdin);
    }
    if (feof(stdin)) status = report(matches(text, length));
    else perror("standard input");
    free(text);
    return status;
}
#endif
