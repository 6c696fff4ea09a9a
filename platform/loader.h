/* Shared libraries that are loaded only when they are needed, so that a plain run starts quickly.
 *
 *     #define ZIP_FUNCTIONS(X) X(zip_open) X(zip_close)
 *     static struct { ZIP_FUNCTIONS(LOADER_POINTER) } zip;
 *     #define ROW(name) LOADER_ROW(zip, name)
 *     static const loader_row rows[] = {ZIP_FUNCTIONS(ROW){0}};
 *
 * After load_library((const char *const[]){"libzip.so.4", NULL}, rows), zip.zip_open has the type
 * that the library's own header gives to zip_open. */
#ifndef PLATFORM_LOADER_H
#define PLATFORM_LOADER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct loader_row {
  const char *name;
  void *pointer; /* the address of a pointer to the function */
} loader_row;

#define LOADER_POINTER(name) __typeof__(name) *name;
#define LOADER_ROW(holder, name) {#name, &(holder).name},

/* Opens the first of the files that is there, for good, and fills in every row. Both lists end with
 * NULL. Returns NULL, or else why it failed, which lasts until the next call. */
const char *load_library(const char *const *files, const loader_row *rows);

#endif
