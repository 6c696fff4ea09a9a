/* Structs that a host fills, and that start with their `size`. The host may have been built with an
 * older header than the library, or with a newer one. */
#ifndef RIO_CORE_SIZED_H
#define RIO_CORE_SIZED_H

#include <riovm.h>

/* Each copies the host's struct into `own`, where the fields that it lacks have their defaults.
 * False if there is none, if its size cuts a field in two, or if it sets a field that is newer than
 * this library. */
bool rioC_adopt_config(rio_config *own, const rio_config *hosts);
bool rioC_adopt_backend(rio_backend *own, const rio_backend *hosts);
bool rioC_adopt_storage(rio_storage *own, const rio_storage *hosts);
bool rioC_adopt_network(rio_network *own, const rio_network *hosts);
bool rioC_adopt_question(rio_question *own, const rio_question *hosts);
bool rioC_adopt_peer(rio_peer *own, const rio_peer *hosts);

/* This one is also false for a length with no bytes. Its name and bytes are then never NULL. */
bool rioC_adopt_source(rio_source *own, const rio_source *hosts);

#endif
