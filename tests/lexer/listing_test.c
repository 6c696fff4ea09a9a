#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "lexer/source/listing.h"

/* What a download made of a file: its lines, and its findings as "rule@LINE:COL ". */
typedef struct outcome {
  rio_status status;
  char text[4096], findings[512];
  int level;
  const rio_listing *listing;
} outcome;

static const rio_model small = {
    .name = "small", .features = RIO_HAS_BACKTICK, .lines = 4, .width = 20};
static const rio_model large = {
    .name = "large", .features = RIO_HAS_BACKTICK, .lines = 100, .width = 80};

static bool read_include(void *user, const char *path, const void **bytes, size_t *length) {
  static const char *const files[][2] = {{"dir/a.dmc", "SB1 // on\n"},
                                         {"dir/lib/b.dmc", "SB2\n##include \"c.dmc\"\n"},
                                         {"dir/lib/c.dmc", "x=\xE2\x80\x93"
                                                           "1"},
                                         {"dir/loop.dmc", "##include \"loop.dmc\"\n"}};
  (void)user;
  for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
    if (strcmp(path, files[i][0]) != 0) continue;
    *bytes = files[i][1];
    *length = strlen(files[i][1]);
    return true;
  }
  return false;
}

static void note(void *self, const rio_finding *finding) {
  outcome *result = self;
  rio_place place = rioL_files_place(&result->listing->files, finding->span);
  size_t used = strlen(result->findings);
  snprintf(result->findings + used, sizeof result->findings - used, "%s@%d:%d ",
           rio_rule_at(finding->rule)->name, place.line, place.column);
}

static outcome download_with(rio_download how, const char *bytes, size_t length) {
  rio_heap plain = {0};
  rio_listing listing = {0};
  outcome result = {.listing = &listing};
  rio_source source = RIO_SOURCE_INIT("dir/main.dmc", bytes, length);
  source.read = read_include;
  if (!how.heap) how.heap = &plain;
  how.reporter = (rio_reporter){note, &result};
  result.status = rioL_listing_make(&listing, &source, &how);
  for (uint32_t i = 0; i < listing.text.count; i++)
    cr_assert_lt(rioL_listing_origin(&listing, i), listing.files.text.count);
  if (listing.text.count) snprintf(result.text, sizeof result.text, "%s", listing.text.items);
  result.level = listing.compression;
  result.listing = NULL;
  rioL_listing_free(how.heap, &listing);
  cr_assert_eq(how.heap->used, 0);
  return result;
}

static void expect(const rio_model *model, int level, const char *file, const char *text,
                   const char *findings) {
  outcome result =
      download_with((rio_download){.model = model, .least_compression = level}, file, strlen(file));
  if (text) cr_expect_str_eq(result.text, text, "from <%s> came <%s>", file, result.text);
  cr_expect_str_eq(result.findings, findings, "<%s> gave <%s>", file, result.findings);
}

Test(listing, every_encoding_and_line_end_gives_the_same_lines) {
#define FILE_OF(text)                                                                              \
  { text, sizeof(text) - 1 }
  static const struct {
    const char *bytes;
    size_t length;
  } files[] = {FILE_OF("#A\nEN\n"),
               FILE_OF("#A\r\nEN"),
               FILE_OF("#A\rEN\r\r"),
               FILE_OF("\xEF\xBB\xBF#A\nEN\n"),
               FILE_OF("\xFF\xFE#\0A\0\r\0\n\0E\0N\0"),
               FILE_OF("\xFE\xFF\0#\0A\0\n\0E\0N"),
               FILE_OF("#\0A\0\n\0E\0N\0"),
               FILE_OF("REM caf\xE9\n#A\nEN\n\x1A"),
               FILE_OF("#A\nEN\n\xE2\x90\xA6:"),
               FILE_OF("#A\nEN\\"),
               FILE_OF("#A\nEN\n\\\n::\n"),
               FILE_OF("DL\n#A\nEN\n\\\n")};
  for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
    outcome result =
        download_with((rio_download){.model = &large}, files[i].bytes, files[i].length);
    cr_expect_str_eq(result.text, "#A\nEN\n", "file %zu gave <%s>", i, result.text);
    cr_expect_str_eq(result.findings, "", "file %zu", i);
  }
}

Test(listing, level_0_changes_only_what_the_tool_always_does) {
  expect(&large, 0, "REM x\n  #A;\n\n\tSB 1;\tCB 2 ; \n'note;\n'end:\n",
         "#A\n'\n  SB 1; CB 2\n'note;\n'end:\n", "");
  expect(&large, 0, "", "", "");
  expect(&large, 0, "REMAIN=1\n REM x\n REMAIN=2\n", " REMAIN=2\n", "rem@1:1 rem@2:2 ");
}

Test(listing, commands_around_a_download_are_skipped) {
  expect(&large, 0, "HX\nDL\n#A\nEN\n\\\nXQ#A\n", "#A\nEN\n", "script@1:1 ");
  expect(&large, 0, "#A\nDL\nEN\n", "#A\nDL\nEN\n", "");
}

Test(listing, each_level_adds_to_the_last) {
  const char *file = "#A\n x = 1 ; 'a b\n'c\nNO d ;MG \"e ;\" , x\nMG x=1\n";
  expect(&large, 1, file, "#A\nx=1;'a b\n'c\nNO d ;MG\"e ;\",x\nMG x=1\n", "");
  expect(&large, 2, file, "#A\nx=1\nNO d ;MG\"e ;\",x\nMG x=1\n", "");
  expect(&large, 3, file, "#A\nx=1\nMG\"e ;\",x\nMG x=1\n", "");
  expect(&large, 4, file, "#A;x=1;MG\"e ;\",x;MG x=1\n", "");
  expect(&large, 1, "WT t\nx=a< =b\nSB 1 2\nRE Mode\n", "WTt\nx=a< =b\nSB1 2\nRE Mode\n", "");
}

Test(listing, compression_reads_continued_lines_as_the_controller_does) {
  expect(&large, 1, "x = 12`\n  34\n", "x=12`\n34\n", "");
  expect(&large, 4, "x = 12`\n  34\n", "x=1234\n", "");
  expect(&large, 4, "MG \"a`\n  b\"\n", "MG\"a  b\"\n", "");
  expect(&large, 3, "N`\nO a;EN\n", "EN\n", "");
  expect(&large, 2, "NO a`;'b\nEN\n", "NO a``\n\nEN\n", "");
}

Test(listing, level_1_moves_no_line) {
  expect(&large, 1, "SB 1;`\n CB 2\nEN\n", "SB1;`\nCB2\nEN\n", "");
  expect(&large, 1, "`\n`\n\nEN\n", "`\n`\n\nEN\n", "");
}

Test(listing, a_late_apostrophe_hides_no_statement) {
  expect(&large, 2, "SB 1 'a b; CB 2;\n", "SB1'a b;CB2\n", "");
  expect(&large, 4, "SB 1 'a\nEN\n", "SB1'a\nEN\n", "");
}

Test(listing, compression_goes_no_further_than_needed) {
  expect(&small, 0, "x = 1234567890123456\n", "x = 1234567890123456\n", "");
  expect(&small, 0, "x = 12345678901234567\n", "x=12345678901234567\n", "compressed@1:21 ");
  expect(&small, 0, "a=1\nb=2\nc=3\nd=4\n", "a=1\nb=2\nc=3\nd=4\n", "");
  expect(&small, 0, "a=1\nb=2\nc=3\nd=4\n#e\n", "a=1;b=2;c=3;d=4\n#e\n", "compressed@5:1 ");
  expect(&small, 0, "#a\n#b\n#c\n#d\n#e\n", NULL, "limit@5:1 ");
  expect(&small, 0, "REM DISABLE COMPRESSION\nx = 12345678901234567\n", NULL, "limit@2:21 ");
}

Test(listing, a_backtick_group_holds_twice_the_width) {
  expect(&small, 0, "x=12345678901234567+1234567890123456789+\n",
         "x=12345678901234567`\n+123456789012345678`\n9+\n", "compressed@1:21 ");
  expect(&small, 0, "x=12345678901234567+1234567890123456789+1\n", NULL, "limit@1:21 ");
  const char *group = "x=12345678901234567`\n+123456789012345678`\n9+1\n";
  outcome result =
      download_with((rio_download){.model = &small, .verbatim = true}, group, strlen(group));
  cr_expect_eq(result.status, RIO_REFUSED);
  cr_expect_str_eq(result.findings, "limit@3:3 ");
}

Test(listing, verbatim_text_is_kept) {
  const char *file = "REM x\r\r\t#A; \r'\xE9\r";
  outcome result =
      download_with((rio_download){.model = &small, .verbatim = true}, file, strlen(file));
  cr_expect_str_eq(result.text, "REM x\n\n\t#A; \n'\xE9\n");
}

Test(listing, pasted_characters_are_named_once) {
  expect(&large, 0, "MG \x93hi\x94\n", "MG \"hi\"\n", "character@1:4 ");
  expect(&large, 0,
         "SB\xC2\xA0"
         "1\n",
         "SB 1\n", "character@1:3 ");
  expect(&small, 0,
         "'\xC2\xB0\xC2\xB0"
         "34567890123456789\n",
         NULL, "non-ascii@1:2 ");
  expect(&large, 0, "'a\\b\nEN\n", NULL, "character@1:3 ");
}

Test(listing, the_preprocessor_needs_two_opening_lines) {
  expect(&large, 0, "## a\nx=1 // b\n", "## a\nx=1 // b\n", "");
  expect(&large, 0, "## a\n##\nx=1; // b\n// c\nMG \"//\"\n", "x=1\nMG \"//\"\n", "");
  expect(&large, 0, "##\n##option \"-D \\n\\:12 --ifdef \\n\\ --min 1\"\nx = \\n\\+1\n", "x=12+1\n",
         "");
  expect(&large, 0, "##\n##option \"--min 5\"\n##other\n", "",
         "preprocessor@2:17 ignored-directive@3:3 ");
}

Test(listing, a_wrong_directive_is_named) {
  expect(&large, 0, "##\n##option \"--min\"\n", "", "preprocessor@2:11 ");
  expect(&large, 0, "##\n##option \"--pack 1\"\n", "", "preprocessor@2:11 ");
  expect(&large, 0, "##\n##option \"-D n:1\"\n", "", "preprocessor@2:14 ");
  expect(&large, 0, "##\n##include a.dmc\n", "", "preprocessor@2:1 ");
  expect(&large, 0, "##\n##option \"--insert #A\"\n", "", "ignored-directive@2:11 ");
  expect(&small, 0, "##\n##option \"--max 1\"\nSB1;'45678901234567890\n", NULL, "limit@3:21 ");
  expect(&large, 0, "##\n##option \"--ifndef \\n\\ -I \\\"lib\\\"\"\n##include \"c.dmc\"\n",
         "x=-1\n", "character@1:3 ");
}

static void expect_limit(const char *line, int most, const char *finding) {
  static const rio_model vast = {.name = "vast", .lines = 1000, .width = 80};
  char file[8192] = "##\n##\n";
  for (int count = 1; count <= most + 1; count++) {
    snprintf(file + strlen(file), sizeof file - strlen(file), "%s", line);
    if (count >= most) expect(&vast, 0, file, NULL, count == most ? "" : finding);
  }
}

Test(listing, the_preprocessor_holds_what_the_manual_says_and_no_more) {
  expect_limit("##include \"a.dmc\"\n", 256, "input@259:12 ");
  expect_limit("##option \"-I lib\"\n", 64, "input@67:14 ");
  expect_limit("##option \"-D \\n\\:1\"\n", 64, "input@67:14 ");
}

Test(listing, includes_are_found_and_cycles_caught) {
  expect(&large, 0, "##\n##include \"a.dmc\"\n##include \"a.dmc\"\nEN\n", "SB1\nSB1\nEN\n", "");
  expect(&large, 0, "##\n##option \"-I lib\"\n##include \"b.dmc\"\n", "SB2\nx=-1\n",
         "character@1:3 ");
  expect(&large, 0, "##\n##include \"loop.dmc\"\n", "", "preprocessor@1:12 ");
  expect(&large, 0, "##\n##include \"gone.dmc\"\n", "", "preprocessor@2:12 ");
}

Test(listing, binary_and_huge_files_are_refused_at_once) {
  rio_download how = {.model = &large};
  cr_expect_str_eq(download_with(how,
                                 "\x7F"
                                 "ELF\1\1\1\0\0\0\0",
                                 11)
                       .findings,
                   "input@1:8 ");
  cr_expect_str_eq(download_with(how, "", RIO_MOST_SOURCE_BYTES + 1).findings, "input@1:1 ");
}

Test(listing, running_out_of_memory_leaks_nothing) {
  const char *file = "##\n##option \"-I lib\"\n##include \"a.dmc\"\na=1\nb=2\nc=3\nd=4;'x\n";
  rio_status status = RIO_NO_MEMORY;
  for (size_t limit = 1; status == RIO_NO_MEMORY; limit += 8) {
    rio_heap heap = {.limit = limit};
    status =
        download_with((rio_download){.heap = &heap, .model = &small}, file, strlen(file)).status;
  }
  cr_expect_eq(status, RIO_OK);
}

Test(source, names_its_model) {
  char name[16];
  const char *file = "'REM riovm: model no\r\nREM riovm:  model RIO-47200 \r\n";
  rio_source source = RIO_SOURCE_INIT("a", file, strlen(file));
  cr_assert(rio_source_model(&source, name, sizeof name));
  cr_expect_str_eq(name, "RIO-47200");
  source.length = 22;
  cr_expect_not(rio_source_model(&source, name, sizeof name));
}

Test(listing, a_pasted_space_does_not_hide_the_model) {
  char name[16];
  const char *file = "REM\u00A0riovm:\u2009model\u00A0RIO-47200\u00A0\n";
  rio_source source = RIO_SOURCE_INIT("a", file, strlen(file));
  cr_assert(rio_source_model(&source, name, sizeof name));
  cr_expect_str_eq(name, "RIO-47200");
}
