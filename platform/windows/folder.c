/* The names in a folder, and wildcards, which Windows' shells leave to each program. */
#include "platform/process.h"
#include "platform/windows/inside.h"

typedef struct name_list {
  char **items;
  size_t count, capacity;
} name_list;

/* Takes the name over, even if it fails. */
static bool add_name(name_list *names, char *name) {
  if (name && names->count == names->capacity) {
    const size_t capacity = 2 * names->capacity + 16;
    char **grown = realloc(names->items, capacity * sizeof *grown);
    if (grown) *names = (name_list){grown, names->count, capacity};
  }
  if (!name || names->count == names->capacity) {
    free(name);
    return fail(ENOMEM);
  }
  names->items[names->count++] = name;
  return true;
}

static void free_names(name_list *names) {
  for (size_t i = 0; i < names->count; i++) release(names->items[i]);
  release(names->items);
}

static bool gather_names(const char *folder, name_list *names) {
  char *everything = text_joined(folder, separator_after(folder), "*");
  wchar_t *pattern = everything ? system_path(everything) : NULL;
  release(everything);
  if (!pattern) return false;
  WIN32_FIND_DATAW found;
  HANDLE search = FindFirstFileW(pattern, &found);
  bool is_whole = search != INVALID_HANDLE_VALUE || GetLastError() == ERROR_FILE_NOT_FOUND ||
                  fail_as_windows_did();
  release(pattern);
  if (search == INVALID_HANDLE_VALUE) return is_whole;
  do {
    if (found.cFileName[0] != L'.' && !(found.dwFileAttributes & FILE_ATTRIBUTE_HIDDEN))
      is_whole = add_name(names, utf8_of(found.cFileName));
  } while (is_whole && FindNextFileW(search, &found));
  is_whole = is_whole && (GetLastError() == ERROR_NO_MORE_FILES || fail_as_windows_did());
  FindClose(search);
  return is_whole;
}

/* The order is the one that Linux gives, so that reports from the two can be compared. */
static int by_name(const void *first, const void *second) {
  return strcmp(*(char *const *)first, *(char *const *)second);
}

bool folder_list(const char *folder, name_fn *tell, void *user) {
  name_list names = {0};
  const bool is_whole = gather_names(folder, &names);
  if (names.count > 1) qsort(names.items, names.count, sizeof *names.items, by_name);
  for (size_t i = 0; is_whole && i < names.count; i++) tell(user, names.items[i]);
  free_names(&names);
  return is_whole;
}

/* ---- Wildcards ------------------------------------------------------------------------------- */

static bool is_same_letter(wchar_t first, wchar_t second) {
  return CompareStringOrdinal(&first, 1, &second, 1, TRUE) == CSTR_EQUAL;
}

/* Windows' own matching also tries each file's short name, so `*.dmc` would take `a.dmcbak`. */
static bool matches(const wchar_t *pattern, const wchar_t *name) {
  const wchar_t *after_star = NULL, *resumed = NULL;
  while (*name) {
    if (*pattern == L'*') {
      after_star = ++pattern;
      resumed = name;
    } else if (*pattern == L'?' || is_same_letter(*pattern, *name)) {
      name += *pattern == L'?' && IS_SURROGATE_PAIR(name[0], name[1]) ? 2 : 1;
      pattern++;
    } else if (after_star) {
      pattern = after_star;
      name = ++resumed;
    } else {
      return false;
    }
  }
  return pattern[wcsspn(pattern, L"*")] == L'\0';
}

typedef struct expansion {
  name_fn *tell;
  void *user;
  size_t count;
} expansion;

/* One name of a path that has wildcards, with what comes before and after it. */
typedef struct wild_name {
  expansion *whole;
  const char *folder, *rest;
  const wchar_t *pattern;
} wild_name;

static void expand(expansion *self, const char *path);

static void try_name(void *user, const char *name) {
  const wild_name *self = user;
  wchar_t *wide = wide_of(name);
  const bool fits = wide && matches(self->pattern, wide);
  char *path = fits ? text_joined(self->folder, name, self->rest) : NULL;
  if (path) expand(self->whole, path);
  free(path);
  free(wide);
}

/* No name on the disk has a wildcard, so each round leaves fewer. The root's `\\?\` is none. */
static void expand(expansion *self, const char *path) {
  const char *wildcard = strpbrk(path + path_root_length(path), "*?");
  if (!wildcard) {
    if (file_kind_of(path) == FILE_ABSENT) return;
    self->count++;
    self->tell(self->user, path);
    return;
  }
  const size_t end = (size_t)(wildcard - path) + strcspn(wildcard, "/\\");
  char *folder = text_joined(path, "", "");
  if (!folder) return;
  folder[end] = '\0';
  const size_t start = path_folder_length(folder);
  wchar_t *pattern = wide_of(folder + start);
  folder[start] = '\0';
  if (pattern) folder_list(folder, try_name, &(wild_name){self, folder, path + end, pattern});
  free(pattern);
  free(folder);
}

/* PowerShell completes a folder as '.\a b\' and passes that in double quotes, where the backslash
 * escapes the last. No name has a quote, so that can be undone. */
void operand_expand(const char *operand, name_fn *tell, void *user) {
  char *path = text_joined(operand, "", "");
  char *quote = path ? strchr(path, '"') : NULL;
  if (quote && !quote[1]) *quote = '\\';
  expansion found = {tell, user, 0};
  if (path && strpbrk(operand, "*?\"") && !strstr(operand, "://")) expand(&found, path);
  if (found.count == 0) tell(user, operand);
  free(path);
}

static void tell_marked(void *user, const char *path) {
  const expansion *outer = user;
  const bool is_folder = file_kind_of(path) == FILE_FOLDER;
  char *marked = text_joined(path, is_folder ? separator_after(path) : "", "");
  if (marked) outer->tell(outer->user, marked);
  free(marked);
}

void paths_beginning_with(const char *start, name_fn *tell, void *user) {
  const char *home = start[0] == '~' && is_separator(start[1]) ? home_folder() : NULL;
  char *pattern = text_joined(home ? home : "", start + (home != NULL), "*");
  if (pattern) expand(&(expansion){tell_marked, &(expansion){tell, user, 0}, 0}, pattern);
  free(pattern);
}
