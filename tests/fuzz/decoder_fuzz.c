/* A file's bytes, through decoding, the preprocessor and each level of compression. */
#include <utf8proc.h>

#include "lexer/source/listing.h"
#include "tests/fuzz/target.h"

static void expect_clean_text(void *user, const char *bytes, size_t length) {
  (void)user;
  for (size_t at = 0; at < length;) {
    int32_t character;
    utf8proc_ssize_t size =
        utf8proc_iterate((const uint8_t *)bytes + at, (utf8proc_ssize_t)(length - at), &character);
    assert(size > 0 && character != '\r');
    at += (size_t)size;
  }
}

/* An included file is the tail of the input; the length of its path says how much. */
static bool read_tail(void *user, const char *path, const void **bytes, size_t *length) {
  const rio_source *source = user;
  *length = source->length / (strlen(path) % 4 + 1);
  *bytes = (const char *)source->bytes + source->length - *length;
  return !strchr(path, 'x');
}

static void expect_a_place(void *self, const rio_finding *finding) {
  const rio_listing *listing = self;
  assert(finding->span.begin < listing->files.text.count);
  assert(rioL_files_place(&listing->files, finding->span).line > 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const rio_model model = {.features = RIO_HAS_BACKTICK, .lines = 30, .width = 20};
  char name[16];
  rio_source source = {sizeof source, "a.dmc", data, size, read_tail, &source};
  rio_source_decode(&source, expect_clean_text, NULL);
  assert(!rio_source_model(&source, name, sizeof name) || strlen(name) < sizeof name);

  rio_heap heap = {.limit = 4 << 20};
  rio_listing listing = {0};
  rio_download download = {
      &heap, &model, {expect_a_place, &listing}, (int)(size % 6), size % 6 == 5};
  rio_status status = rioL_listing_make(&listing, &source, &download);
  assert(status != RIO_OK || (listing.width <= model.width && rioL_listing_lines(&listing) <= 30));
  for (uint32_t i = 0; i < listing.text.count; i++)
    assert(rioL_listing_origin(&listing, i) < listing.files.text.count);
  rioL_listing_free(&heap, &listing);
  assert(heap.used == 0);
  return 0;
}
