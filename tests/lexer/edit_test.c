/* rio_source_edit keeps every byte that it is not asked to change. */
#include <criterion/criterion.h>
#include <riovm.h>
#include <string.h>

typedef struct written {
  char bytes[64];
  size_t length;
} written;

static void keep(void *user, const char *bytes, size_t length) {
  written *out = user;
  cr_assert_leq(out->length + length, sizeof out->bytes);
  memcpy(out->bytes + out->length, bytes, length);
  out->length += length;
}

/* Both texts are literals, which may hold NULs. */
#define EXPECT_EDIT(before, status, after, ...)                                                    \
  do {                                                                                             \
    const rio_edit edits[] = {__VA_ARGS__};                                                        \
    rio_source source = RIO_SOURCE_INIT("a.dmc", before, sizeof(before) - 1);                      \
    written out = {0};                                                                             \
    cr_expect_eq(rio_source_edit(&source, edits, sizeof edits / sizeof *edits, keep, &out),        \
                 status);                                                                          \
    cr_expect_eq(out.length, sizeof(after) - 1);                                                   \
    cr_expect_eq(memcmp(out.bytes, after, sizeof(after) - 1), 0);                                  \
  } while (0)

Test(edit, replaces_inserts_and_deletes) {
  EXPECT_EDIT("sb 1\nENDIF\nEN", RIO_OK, "SB 1\nEN;", {"", 1, 1, 1, 3, "SB"}, {"", 2, 1, 3, 1, ""},
              {"", 3, 3, 3, 3, ";"});
  EXPECT_EDIT("", RIO_OK, "EN\n", {"", 1, 1, 1, 1, "EN\n"});
}

Test(edit, new_lines_end_as_their_neighbours_do) {
  EXPECT_EDIT("a\r\nb\rc\n", RIO_OK, "0\r\na\r\nb\r1\rc\n2\n", {"", 1, 1, 1, 1, "0\n"},
              {"", 3, 1, 3, 1, "1\n"}, {"", 4, 1, 4, 1, "2\n"});
}

Test(edit, keeps_the_encoding_and_its_mark) {
  EXPECT_EDIT("\xEF\xBB\xBF\xC2\xB0x", RIO_OK, "\xEF\xBB\xBF'\xC2\xB0\xC2\xB5",
              {"", 1, 1, 1, 1, "'"}, {"", 1, 2, 1, 3, "\xC2\xB5"});
  EXPECT_EDIT("\xB0x", RIO_OK, "\xB0\xB5\x80", {"", 1, 2, 1, 3, "\xC2\xB5\xE2\x82\xAC"});
  EXPECT_EDIT("\xFF\xFEx\0\r\0\n\0", RIO_OK, "\xFF\xFEy\0\r\0\n\0x\0\r\0\n\0",
              {"", 1, 1, 1, 1, "y\n"});
  EXPECT_EDIT("\xFE\xFF\xD8\x3D\xDE\x00\0x", RIO_OK, "\xFE\xFF\xD8\x3D\xDE\x00\xD8\x3D\xDE\x01",
              {"", 1, 2, 1, 3, "\xF0\x9F\x98\x81"});
}

Test(edit, writes_nothing_for_a_wrong_place) {
  EXPECT_EDIT("ab\ncd", RIO_INVALID, "", {"", 1, 4, 1, 4, "x"});
  EXPECT_EDIT("ab\ncd", RIO_INVALID, "", {"", 3, 1, 3, 1, "x"});
  EXPECT_EDIT("ab\ncd", RIO_INVALID, "", {"", 1, 2, 1, 1, "x"});
  EXPECT_EDIT("ab\ncd", RIO_INVALID, "", {"", 1, 1, 1, 3, "x"}, {"", 1, 2, 1, 3, "y"});
  EXPECT_EDIT("ab\ncd", RIO_INVALID, "", {"", 1, 1, 1, 1, NULL});
}
