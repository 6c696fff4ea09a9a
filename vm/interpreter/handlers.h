/* What each FAST opcode does in the fast path. `x` is its operand a. Whatever is unusual, be it an
 * error, a first overflow or an output that someone listens to, goes to the reference interpreter.
 */
#ifndef RIO_VM_INTERPRETER_HANDLERS_H
#define RIO_VM_INTERPRETER_HANDLERS_H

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

#define DO_GET(x)                                                                                  \
  UNLESS(rioV_index_of(x) >= arrays[ip->b].length);                                                \
  RESULT(arrays[ip->b].items[rioV_index_of(x)])
#define DO_PUT(x)                                                                                  \
  UNLESS(rioV_index_of(B) >= arrays[ip->c].length);                                                \
  arrays[ip->c].items[rioV_index_of(B)] = (x)
#define DO_OUTPUT(x)                                                                               \
  UNLESS(rioV_index_of(B) >= vm->cache.direct_outputs);                                            \
  accumulator = (x) ? RIO_WORD_ONE : 0;                                                            \
  UNLESS((vm->cache.outputs_are_heard) && slots[RIO_SLOT_DO + rioV_index_of(B)] != accumulator);   \
  slots[RIO_SLOT_DO + rioV_index_of(B)] = accumulator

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
 */
#define PUSH_RETURN                                                                                \
  THREAD->depth = (int32_t)depth + 1;                                                              \
  THREAD->returns[depth + 1] = (uint32_t)((const char *)(ip + 1) - (const char *)code)
#define DO_CALL(x)                                                                                 \
  depth = THREAD->depth;                                                                           \
  UNLESS(depth == RIO_STACK_DEPTH);                                                                \
  PUSH_RETURN;                                                                                     \
  DO_JUMP(x)
#define DO_GOTO(x)                                                                                 \
  UNLESS(rioV_index_of(x) >= rioV_line_count(&vm->program));                                       \
  GO(code + rioV_line_address(&vm->program, rioV_index_of(x)));                                    \
  NEXT
#define DO_GOSUB(x)                                                                                \
  depth = THREAD->depth;                                                                           \
  UNLESS(depth == RIO_STACK_DEPTH || rioV_index_of(x) >= rioV_line_count(&vm->program));           \
  PUSH_RETURN;                                                                                     \
  DO_GOTO(x)
#define DO_RETURN(x)                                                                               \
  depth = THREAD->depth;                                                                           \
  UNLESS(THREAD->returns[depth] == RIO_NO_RETURN);                                                 \
  back = THREAD->returns[depth];                                                                   \
  THREAD->depth = (int32_t)depth - 1;                                                              \
  GO((const void *)((const char *)code + back));                                                   \
  END_TURN;                                                                                        \
  DISPATCH

#endif
