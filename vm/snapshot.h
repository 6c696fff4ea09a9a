/* Snapshots. The state is plain data in a few regions of memory, and a snapshot is a copy of each,
 * with a share in one copy of the program. */
#ifndef RIO_VM_SNAPSHOT_H
#define RIO_VM_SNAPSHOT_H

#include "vm/vm.h"

/* The machine's regions, and then the library's. The last of them has one flag for each line. */
void rioV_list_regions(rio_vm *vm, const rio_regions *library, rio_regions *all);

/* Where a region's bytes are now. */
void *rioV_region_bytes(const rio_region *region, size_t *size);

/* Saves the machine and the library's regions. No thread may have a request open, unless the
 * regions have the connections. */
rio_status rioV_save_regions(rio_vm *vm, const rio_regions *library, rio_snapshot **snapshot);

/* Whether a snapshot was made by a controller with the same model, timing and extensions. */
bool rioV_snapshot_suits(const rio_vm *vm, const rio_snapshot *snapshot);

bool rioV_snapshot_has_connections(const rio_snapshot *snapshot);

/* Puts back the program, the machine and the same regions of the library's, or fails with nothing
 * changed. It tells the host nothing. */
rio_status rioV_restore_regions(rio_vm *vm, const rio_regions *library,
                                const rio_snapshot *snapshot);

/* Gives up a share in a saved program, which may be NULL. */
void rioV_release_saved_program(rio_saved_program *saved);

#endif
