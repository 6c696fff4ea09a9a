/* What each FAST opcode does in the fast path. `x` is its operand a. Whatever is unusual, be it an
 * error, a first overflow or an output that someone listens to, goes to the reference interpreter.
 */
#ifndef RIO_VM_INTERPRETER_FAST_HANDLERS_H
#define RIO_VM_INTERPRETER_FAST_HANDLERS_H

#define FROM_S slots[ip->a]
#define FROM_A accumulator
#define B slots[ip->b]

/* Leaves the instruction to the reference interpreter. Nothing may have been changed yet. */
#define UNLESS(condition)                                                                          \
  if (RIO_UNLIKELY(condition)) goto reference

#define RESULT(value)                                                                              \
  accumulator = (value);                                                                           \
  slots[ip->c] = accumulator
#define TRUTH(condition) RESULT((condition) ? RIO_WORD_ONE : 0)
#define CHECKED(operation, left, right, mask)                                                      \
  UNLESS(RIO_UNLIKELY(operation(left, right, &accumulator)) && !(ip->head & RIO_WARNED));          \
  RESULT(accumulator &(mask))

#define DO_NOP(x)
#define DO_MOVE(x) RESULT(x)
#define DO_ADD(x) CHECKED(rioV_word_add, x, B, -1)
#define DO_SUB(x) CHECKED(rioV_word_subtract, x, B, -1)
#define DO_RSUB(x) CHECKED(rioV_word_subtract, B, x, -1)
#define DO_MUL(x) CHECKED(rioV_word_multiply, x, B, ~RIO_FRACTION)
#define DO_AND(x) RESULT((x)&B)
#define DO_OR(x) RESULT((x) | B)
#define DO_XOR(x) RESULT((x) ^ B)
#define DO_LT(x) TRUTH((x) < B)
#define DO_LE(x) TRUTH((x) <= B)
#define DO_EQ(x) TRUTH((x) == B)
#define DO_NE(x) TRUTH((x) != B)

/* The machine traps on a divisor of 0, and may on one of -1. */
#define DIVISOR rioV_number_of(B)
#define DO_DIV(x)                                                                                  \
  UNLESS((uint64_t)DIVISOR + 1 <= 1);                                                              \
  accumulator = (x) / DIVISOR;                                                                     \
  UNLESS(rioV_number_of(rioV_word_of(accumulator)) != accumulator);                                \
  RESULT(rioV_word_of(accumulator))
#define DO_MOD(x)                                                                                  \
  UNLESS(DIVISOR == 0);                                                                            \
  RESULT(rioV_word_of(rioV_number_of(x) % DIVISOR))
#define DO_DIVK(x) RESULT(rioV_word_of(rioV_quotient(x, B >> 32, (&B)[1])))
#define DO_IDIVK(x) RESULT(rioV_quotient(x, DIVISOR, (&B)[1]) * RIO_WORD_ONE)
#define DO_MODK(x) RESULT((x)-rioV_quotient(x, DIVISOR, (&B)[1]) * B)

/* Drops the fraction, toward zero. */
#define WHOLE(x) (((x) + ((x) >> 63 & RIO_WORD_FRACTION)) & ~RIO_WORD_FRACTION)
#define DO_INT(x) RESULT(WHOLE(x))
#define DO_FRAC(x) RESULT((x)-WHOLE(x))
#define DO_RND(x) CHECKED(rioV_word_add, x, RIO_WORD_ONE / 2, ~RIO_WORD_FRACTION)
#define DO_COM(x) RESULT((x) ^ ~RIO_WORD_FRACTION)
#define DO_ABS(x)                                                                                  \
  UNLESS((x) == INT64_MIN);                                                                        \
  RESULT((x) < 0 ? -(x) : (x))

#define FIND_INDEX(word, count)                                                                    \
  index = rioV_index_of(word);                                                                     \
  UNLESS(index >= (count))
#define DO_GET(x)                                                                                  \
  FIND_INDEX(x, arrays[ip->b].length);                                                             \
  RESULT(arrays[ip->b].items[index])
#define DO_LENGTH(x)                                                                               \
  UNLESS(arrays[ip->b].length == 0);                                                               \
  RESULT(arrays[ip->b].length *RIO_WORD_ONE)
#define DO_PUT(x)                                                                                  \
  FIND_INDEX(B, arrays[ip->c].length);                                                             \
  arrays[ip->c].items[index] = (x)
#define DO_OUTPUT(x) SET_OUTPUT(B, x)
#define SET_OUTPUT(number, x)                                                                      \
  FIND_INDEX(number, vm->cache.direct_outputs);                                                    \
  accumulator = (x) ? RIO_WORD_ONE : 0;                                                            \
  UNLESS((vm->cache.outputs_are_heard) && slots[RIO_SLOT_DO + index] != accumulator);              \
  slots[RIO_SLOT_DO + index] = accumulator

/* Makes an index of a point's number. The least number of all wraps, and is still too large. */
#define FROM_ONE(number) ((rio_word)((uint64_t)(number)-RIO_WORD_ONE))
#define DO_GET_FROM_ONE DO_GET(FROM_ONE(FROM_S))
#define DO_OUTPUT_FROM_ONE SET_OUTPUT(FROM_ONE(B), FROM_S)

#define FIND_REFERENT(local)                                                                       \
  referent = &slots[RIO_SLOT_LOCAL + (local)];                                                     \
  if (RIO_UNLIKELY(rioV_is_reference(&vm->cache.level[local]))) {                                  \
    referent = rioV_referent(vm, slots, &vm->cache.level[local]);                                  \
    UNLESS(!rioV_is_number(*referent));                                                            \
  }
#define DO_GET_LOCAL(x)                                                                            \
  FIND_REFERENT(ip->b)                                                                             \
  RESULT(*referent)
#define DO_PUT_LOCAL(x)                                                                            \
  FIND_REFERENT(ip->c)                                                                             \
  *referent = (x)
#define DO_AXIS(x)                                                                                 \
  FIND_INDEX(x, RIO_ALL_AXES);                                                                     \
  RESULT((rio_word)index *RIO_WORD_ONE)
#define DO_GET_RESULT RESULT(rioV_word_of(THREAD->result))

/* These call out, to a function that gives a word which is no number if it has none. */
#define CALLED(call)                                                                               \
  accumulator = (call);                                                                            \
  UNLESS(!rioV_is_number(accumulator));                                                            \
  RESULT(accumulator)
#define DO_FUNCTION(x) CALLED(rioV_calculate(ip->b, x))
#define DO_OPERAND(x) CALLED(rioV_peek_operand(vm, THREAD, ip, FUEL_AFTER))
#define DO_OPERAND_OF(x) CALLED(rioV_peek_operand_of(vm, THREAD, ip, FUEL_AFTER))
#define DO_GET_READING CALLED(rioV_peek_reading(vm, THREAD, ip, FUEL_AFTER))
#define DO_TIME(x) RESULT(rioV_peek_ticks(vm, FUEL_AFTER))
#define DO_SHORTCUT                                                                                \
  UNLESS(!rioV_take_shortcut(vm, ip));                                                             \
  ip += ip->b

#define DO_TRIPPOINT goto reference /* where delegate() sees to it */
#define DO_MONITORED                                                                               \
  writing = rioV_write_monitored(vm, ip);                                                          \
  UNLESS(writing == RIO_NOT_WRITTEN);                                                              \
  if (writing == RIO_WRITTEN_NEW) goto review

#define JUMP_IF(condition)                                                                         \
  if (condition) {                                                                                 \
    GO(LANDING(rioK_near_target(ip)));                                                             \
    NEXT;                                                                                          \
  }
#define DO_JLT(x) JUMP_IF((x) < B)
#define DO_JGT(x) JUMP_IF((x) > B)
#define DO_JLE(x) JUMP_IF((x) <= B)
#define DO_JGE(x) JUMP_IF((x) >= B)
#define DO_JEQ(x) JUMP_IF((x) == B)
#define DO_JNE(x) JUMP_IF((x) != B)
#define DO_JUMP(x)                                                                                 \
  GO(LANDING(rioK_far_target(ip)));                                                                \
  NEXT

/* The depth is read once, since the compiler must assume that a store to the stack may change it.
 * A processor hands a store on to an unsigned load sooner than to one that extends a sign. */
#define DEPTH ((uint32_t)THREAD->depth)
#define PUSH_RETURN(next)                                                                          \
  THREAD->depth = (int32_t)depth + 1;                                                              \
  THREAD->returns[depth + 1] = (uint32_t)((const char *)(next) - (const char *)code)
#define UNLESS_STACK_IS_FULL                                                                       \
  depth = DEPTH;                                                                                   \
  UNLESS(depth == RIO_STACK_DEPTH)
#define FIND_LINE(x)                                                                               \
  FIND_INDEX(x, rioV_line_count(&vm->program));                                                    \
  target = code + rioV_line_address(&vm->program, (uint32_t)index)
#define DO_GOTO(x)                                                                                 \
  FIND_LINE(x);                                                                                    \
  GO(target);                                                                                      \
  NEXT
#define DO_CALL(x)                                                                                 \
  UNLESS_STACK_IS_FULL;                                                                            \
  PUSH_RETURN(ip + 1);                                                                             \
  DO_JUMP(x)
#define DO_GOSUB(x)                                                                                \
  UNLESS_STACK_IS_FULL;                                                                            \
  FIND_LINE(x);                                                                                    \
  PUSH_RETURN(ip + 1);                                                                             \
  GO(target);                                                                                      \
  NEXT
#define DO_CALL_WITH_LOCALS                                                                        \
  UNLESS_STACK_IS_FULL;                                                                            \
  PUSH_RETURN(ip + 1);                                                                             \
  rioV_raise_window(vm);                                                                           \
  DO_JUMP(x)
#define DO_CALL_WITH_ARGUMENTS                                                                     \
  UNLESS_STACK_IS_FULL;                                                                            \
  target = LANDING(rioK_near_target(ip));                                                          \
  if (RIO_UNLIKELY(ip->c == 0)) {                                                                  \
    FIND_LINE(slots[ip[1].a]);                                                                     \
  }                                                                                                \
  PUSH_RETURN(ip + 1 + ip->b);                                                                     \
  rioV_pass_arguments(vm, slots, ip);                                                              \
  GO(target);                                                                                      \
  NEXT

/* A return ends the turn. */
#define POP_RETURN                                                                                 \
  depth = DEPTH;                                                                                   \
  UNLESS(THREAD->returns[depth] == RIO_NO_RETURN);                                                 \
  target = (const void *)((const char *)code + THREAD->returns[depth]);                            \
  THREAD->depth = (int32_t)depth - 1
#define GO_BACK                                                                                    \
  GO_OR(target, return_slowly);                                                                    \
  END_TURN;                                                                                        \
  DISPATCH
#define DO_RETURN(x)                                                                               \
  POP_RETURN;                                                                                      \
  GO_BACK
#define DO_RETURN_WITH_LOCALS                                                                      \
  POP_RETURN;                                                                                      \
  rioV_lower_window(vm, slots);                                                                    \
  GO_BACK
#define DO_RETURN_WITH_RESULT                                                                      \
  POP_RETURN;                                                                                      \
  THREAD->result = rioV_number_of(slots[ip[1].a]);                                                 \
  rioV_lower_window(vm, slots);                                                                    \
  GO_BACK

#endif
