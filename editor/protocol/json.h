/* Small additions to Jansson. The readers take NULL, and a value of another type, as absent. */
#ifndef EDITOR_JSON_H
#define EDITOR_JSON_H

#include <jansson.h>
#include <riovm.h>

#include "host/text.h"

/* A string of any bytes: those that are not UTF-8 are read as Windows-1252. NULL gives null. */
json_t *json_text(const char *text);
json_t *json_bytes(const char *bytes, size_t length);

/* The member that a path such as "textDocument.uri" leads to, or NULL. */
json_t *json_at(const json_t *object, const char *path);

/* NULL also for a string that is empty, or that has a NUL in it. */
const char *json_text_at(const json_t *object, const char *path);

/* A number that an int cannot hold gives the nearest that it can, with space to add 1. */
int json_int_at(const json_t *object, const char *path, int absent);

bool json_flag_at(const json_t *object, const char *path, bool absent);

/* Whether an array holds this string. */
bool json_lists(const json_t *array, const char *text);

/* How full a controller is, as `riovm check` and the language server both give it. */
json_t *usage_as_json(const rio_usage *usage, const rio_model *model);

#endif
