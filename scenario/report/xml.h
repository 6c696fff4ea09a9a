#ifndef SCENARIO_REPORT_XML_H
#define SCENARIO_REPORT_XML_H

#include "host/text.h"

/* Appends text so that it stays text in an element or an attribute. Bytes that XML cannot hold
 * become \xNN. */
void xml_append(text_buffer *out, const char *bytes, size_t length);

#endif
