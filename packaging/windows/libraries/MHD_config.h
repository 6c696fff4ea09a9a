/* libmicrohttpd's own settings for Windows, with those put right that hold only for MSVC. */
#include "common/MHD_config.h"

#undef MSVC
#undef bool
#undef true
#undef false
#undef _MHD_static_inline

#define HAVE_STDBOOL_H 1
#define HAVE_SNPRINTF 1
#define HAVE_UNISTD_H 1
#define _MHD_static_inline static inline

/* riovm has no use for these. */
#undef BAUTH_SUPPORT
#undef DAUTH_SUPPORT
#undef HAVE_POSTPROCESSOR
#undef UPGRADE_SUPPORT
