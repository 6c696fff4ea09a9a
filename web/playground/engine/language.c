/* The server of `riovm lsp`, with arrays of messages in place of its pipes. */
#include "editor/lsp/server.h"
#include "editor/protocol/messages.h"
#include "web/playground/engine/engine.h"

static language_server *server;
static message_reader replies;

static bool read_file(void *user, const char *path, text_buffer *bytes) {
  (void)user;
  return file_stream(path, FILE_SIZE_LIMIT, text_append, bytes);
}

static json_t *take_replies(void) {
  json_t *messages = json_array();
  text_buffer problem = {0};
  for (json_t *message; reader_next(&replies, &message, &problem);)
    json_array_append_new(messages, message);
  text_free(&problem);
  return messages;
}

json_t *answer_language(json_t *request) {
  if (!server) server = lsp_new((workspace_disk){.read = read_file}, reader_add, &replies);
  const json_t *messages = json_object_get(request, "messages");
  for (size_t i = 0; i < json_array_size(messages); i++)
    message_write(json_incref(json_array_get(messages, i)), lsp_receive, server);
  while (json_flag_at(request, "checks", false) && lsp_has_work(server)) lsp_work(server);
  return json_pack("{so}", "messages", take_replies());
}
