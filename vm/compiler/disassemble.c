/* Bytecode as text. The table of opcodes says how to show each field. */
#include "vm/vm.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct printer {
  const rio_vm *vm;
  rio_writer *write;
  void *user;
} printer;

RIO_PRINTF(2, 3) static void print(const printer *p, const char *format, ...) {
  char text[RIO_LONGEST_STATEMENT + 16];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  p->write(p->user, text, strlen(text));
}

static const char *point_function(unsigned kind) {
  return rioC_function_row(RIO_FN_IN + kind)->help.name;
}

static void print_slot(const printer *p, int slot) {
  rio_name name =
      slot >= RIO_FIXED_SLOTS ? rioV_slot_name(rioV_symbols_of(p->vm), (unsigned)slot) : 0;
  if (name) {
    print(p, "%s", rioC_spelled(name).text);
  } else if (slot < RIO_SLOT_DI || slot >= RIO_FIXED_SLOTS) {
    print(p, "%s", rioC_shown(rioV_slot_value(rioV_symbols_of(p->vm), (unsigned)slot)).text);
  } else if (slot >= RIO_SLOT_LOCAL) {
    print(p, "^%c", 'a' + slot - RIO_SLOT_LOCAL);
  } else if (slot >= RIO_SLOT_TEMPORARY) {
    print(p, "%%%d", slot - RIO_SLOT_TEMPORARY);
  } else if (slot >= RIO_SLOT_AXIS) {
    print(p, "~%c", 'a' + slot - RIO_SLOT_AXIS);
  } else if (slot >= RIO_SLOT_INPUT_BANK) {
    print(p, "_TI%d", slot - RIO_SLOT_INPUT_BANK);
  } else {
    rio_io kind = rioV_slot_kind(slot);
    print(p, "%s[%d]", point_function(kind),
          slot - rioV_point_slot(kind, 0) + rioV_model_of(p->vm)->first_point);
  }
}

static void print_array(const printer *p, unsigned array) {
  rio_name_text name = rioC_spelled(rioV_array_name(rioV_symbols_of(p->vm), array));
  if (rioV_is_passed(array))
    print(p, "^%c[]", 'a' + (int)array - RIO_PASSED_ARRAYS);
  else
    print(p, "%s[]", array < RIO_IMAGE_ARRAYS ? point_function(array) : name.text);
}

static void print_operand(const printer *p, rio_operand operand) {
  print(p, "%s", rioC_operand_row_of(operand.id)->help.name);
  if (rioC_has_variable_letter(operand))
    print(p, "~%c", 'a' + operand.letter - RIO_FIRST_VARIABLE_LETTER);
  else if (operand.letter >= 0)
    print(p, "%c",
          rioC_is_motion_operand(operand) ? rioC_axis_letter(operand.letter)
                                          : 'A' + operand.letter);
  if (operand.digit >= 0) print(p, "%d", operand.digit);
}

static void print_fault(const printer *p, const char *text) {
  rio_stored_fault stored;
  memcpy(&stored, text, sizeof stored);
  if (rioC_error_text(stored.code)) print(p, "%d: ", (int)stored.code);
  print(p, "%s", text + sizeof stored);
}

static void print_field(const printer *p, const rio_instruction *instruction, rio_holds holds,
                        uint16_t field) {
  const rio_language *language = rioV_language_of(p->vm);
  const rio_code *code = &p->vm->program.code;
  switch (holds) {
  case RIO_HOLDS_UNUSED: break;
  case RIO_HOLDS_SLOT:
  case RIO_HOLDS_RESULT: print_slot(p, field); break;
  case RIO_HOLDS_ARRAY: print_array(p, field); break;
  case RIO_HOLDS_LOCAL: print(p, "^%c", 'a' + field); break;
  case RIO_HOLDS_NEAR:
    print(p, "%04d", (int)(rioK_near_target(instruction) - code->instructions.items));
    break;
  case RIO_HOLDS_FAR:
    print(p, "%04d", (int)(rioK_far_target(instruction) - code->instructions.items));
    break;
  case RIO_HOLDS_FUNCTION: print(p, "%s", rioC_function_name(language, field)); break;
  case RIO_HOLDS_OPERAND: print_operand(p, rioK_operand_of(instruction)); break;
  case RIO_HOLDS_OF_AXIS: print_operand(p, rioK_unindexed_operand(instruction)); break;
  case RIO_HOLDS_COMMAND: print(p, "%s", rioC_language_command(language, field)->help.name); break;
  case RIO_HOLDS_FAULT: print_fault(p, code->texts.items + rioK_wide(instruction)); break;
  }
}

static void print_format(const printer *p, rio_format format) {
  print(p, "{%c", format.style);
  if (format.style == RIO_STYLE_HANDLE)
    print(p, "%c", 'A' + format.width);
  else if (format.style != RIO_STYLE_NO_NEWLINE && format.style != RIO_STYLE_MAIL)
    print(p, "%d", format.width);
  if (rioC_formats_numbers(format) && format.style != RIO_STYLE_STRING)
    print(p, ".%d", format.decimals);
  print(p, "}");
}

static void print_argument(const printer *p, const rio_instruction *instruction) {
  if (rioK_kind_of(instruction) < RIO_ARG_LETTERS) print(p, "%d: ", rioK_position_of(instruction));
  switch (rioK_kind_of(instruction)) {
  case RIO_ARG_AXIS:
  case RIO_ARG_VALUE:
  case RIO_ARG_VARIABLE: print_slot(p, instruction->a); break;
  case RIO_ARG_QUERY: print(p, "?"); break;
  case RIO_ARG_TEXT:
    print(p, "\"%s\"", p->vm->program.code.texts.items + rioK_wide(instruction));
    break;
  case RIO_ARG_FORMAT: print_format(p, rioK_format_of(instruction)); break;
  case RIO_ARG_ELEMENT:
    print_array(p, instruction->b);
    print(p, ", ");
    print_slot(p, instruction->a);
    break;
  case RIO_ARG_NAME:
    if (instruction->b)
      print_array(p, instruction->b);
    else
      print_slot(p, instruction->a);
    break;
  case RIO_ARG_ARRAY: print_array(p, instruction->b); break;
  case RIO_ARG_ALL_VARIABLES: print(p, "*"); break;
  case RIO_ARG_ALL_ARRAYS: print(p, "*[]"); break;
  case RIO_ARG_OPERAND: print_operand(p, rioK_operand_of(instruction)); break;
  case RIO_ARG_LOCAL: print(p, "&^%c", 'a' + instruction->a); break;
  case RIO_ARG_LETTERS:
    for (int letter = 'A'; letter <= 'T'; letter++)
      if (rioK_wide(instruction) & RIO_LETTER(letter)) print(p, "%c", letter);
    if (rioK_wide(instruction) & RIO_EVERY_LETTER) print(p, "*");
    break;
  }
}

static void print_instruction(const printer *p, const rio_instruction *instruction) {
  rio_opcode op = rioK_opcode_of(instruction);
  const rio_opcode_row *row = rioK_opcode_row_of(op);
  bool is_bare = op == RIO_DO_NOP || op == RIO_DO_RETURN;
  print(p, "    %04d  %-*s", (int)(instruction - p->vm->program.code.instructions.items),
        is_bare ? 0 : 11, row->name);
  if (op == RIO_DO_ARGUMENT) print_argument(p, instruction);
  if (op == RIO_DO_LITERAL) print(p, "%s", rioC_shown(rioK_literal(instruction)).text);
  print_field(p, instruction, row->a, instruction->a);
  if (row->a && row->b) print(p, ", ");
  print_field(p, instruction, row->b, instruction->b);
  if (row->c) print(p, row->a || row->b || op == RIO_DO_LITERAL ? " -> " : "-> ");
  print_field(p, instruction, row->c, instruction->c);
  print(p, "\n");
}

void rioK_write_code(const rio_vm *vm, uint32_t first, uint32_t end, rio_writer *write,
                     void *user) {
  const rio_program *program = &vm->program;
  printer p = {vm, write, user};
  for (uint32_t line = first; line < end; line++) {
    size_t length;
    const char *text = rioV_line_text(program, line, &length);
    print(&p, "%03u ", (unsigned)line);
    write(user, text, length);
    print(&p, "\n");
    rio_address end_of_line = rioV_line_address(program, line + 1);
    for (rio_address at = rioV_line_address(program, line); at < end_of_line; at++) {
      const rio_instruction *instruction = rioV_instruction_at(program, at);
      if (rioK_opcode_of(instruction) != RIO_DO_DATA) print_instruction(&p, instruction);
    }
  }
}
