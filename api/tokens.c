/* The public face of the lexer. It needs no controller, so any callback may use it. */
#include <string.h>

#include "lexer/token.h"

enum { EVERY_OPTION = RIO_LEX_BACKTICK | RIO_LEX_FILE | RIO_LEX_PREPROCESSED };

/* What a rio_lexer holds. It must never point into itself, because hosts copy it. The token lives
 * here and not in a struct of the host's, which is what lets it gain fields. */
typedef struct lexer_state {
  rio_stream stream;
  rio_token token;
  char spelling[sizeof((rio_token){0}.spelling)]; /* kept for the later pieces of a cut token */
} lexer_state;

_Static_assert(sizeof(lexer_state) <= sizeof(rio_lexer), "the size of a rio_lexer is a promise");
_Static_assert(_Alignof(lexer_state) <= _Alignof(rio_lexer), "so is its alignment");

static lexer_state *state_of(rio_lexer *lexer) { return (lexer_state *)(void *)lexer->opaque; }

rio_status rio_lexer_start(rio_lexer *lexer, const char *text, size_t length, unsigned options) {
  if (!lexer) return RIO_INVALID;
  memset(lexer, 0, sizeof *lexer);
  rio_input *input = &state_of(lexer)->stream.input;
  input->text = "";
  bool fits = (uint32_t)length == length;
  if (!fits || (!text && length > 0) || (options & ~(unsigned)EVERY_OPTION)) return RIO_INVALID;
  if (!text) return RIO_OK;

  if (options & RIO_LEX_PREPROCESSED) options |= RIO_LEX_FILE;
  if ((options & RIO_LEX_FILE) && rioL_is_preprocessed(text, length))
    options |= RIO_LEX_PREPROCESSED;
  *input = (rio_input){text, (uint32_t)length, options};
  return RIO_OK;
}

const rio_token *rio_lexer_next(rio_lexer *lexer) {
  static const rio_token NOTHING = {.kind = RIO_TOKEN_END, .text = ""};
  if (!lexer) return &NOTHING;
  lexer_state *state = state_of(lexer);
  rio_stream *stream = &state->stream;
  rio_token *token = &state->token;
  rio_lexeme piece = rioL_stream_next(stream);
  rio_lexeme whole = rioL_is_in_statement(piece.kind) ? stream->whole : piece;
  *token = (rio_token){.kind = piece.kind,
                       .text = stream->input.text + piece.begin,
                       .length = piece.end - piece.begin,
                       .begins_statement = stream->begins_statement,
                       .resumes = piece.begin > whole.begin};
  if (rioL_is_in_statement(piece.kind) && !token->resumes) {
    rio_context context = token->begins_statement ? RIO_CONTEXT_START : RIO_CONTEXT_CODE;
    rioL_spell(&stream->input, (rio_span){whole.begin, whole.end}, context, state->spelling,
               sizeof state->spelling);
  }
  if (rioL_is_in_statement(piece.kind))
    memcpy(token->spelling, state->spelling, sizeof token->spelling);
  else
    memcpy(token->spelling, token->text,
           token->length < sizeof token->spelling ? token->length : sizeof token->spelling - 1);
  return token;
}
