/* File URIs, as editors on any system write them. The caller frees each result. */
#ifndef EDITOR_URI_H
#define EDITOR_URI_H

/* The path, as path_tidied gives it: `file:///C%3A/a%20b.dmc` is `c:/a b.dmc`. A URI of another
 * kind, such as `untitled:Untitled-1`, stands for itself. */
char *path_of_uri(const char *uri);

char *uri_of_path(const char *path);

#endif
