/* What tools get from the library: a program's parts, one model's help, and a thread's locals. */
#include "tests/support/rig.h"

static void write_to(void *stream, const char *bytes, size_t length) {
  fwrite(bytes, 1, length, stream);
}

/* A letter for each kind of part, in capitals where it is set. */
static void show_statement(void *user, const rio_parsed *parsed) {
  for (const rio_part *part = parsed->parts; part < parsed->parts + parsed->part_count; part++) {
    const char kind = "clvabpofnsxemku"[part->kind];
    fprintf(user, "%c:%.*s ", part->is_set ? kind - 'a' + 'A' : kind, (int)part->length,
            part->text);
  }
  fprintf(user, "%s| ", parsed->fault ? parsed->fault : "");
}

static void show_places(void *user, const rio_parsed *parsed) {
  const rio_part *last = &parsed->parts[parsed->part_count - 1];
  fprintf(user, "%s %d:%d-%d:%d depth %d%s%s| ", parsed->file, last->line, last->column,
          last->end_line, last->end_column, parsed->depth, parsed->is_joined ? " joined" : "",
          last->is_expanded ? " expanded" : "");
}

static void show_values(void *user, const rio_parsed *parsed) {
  for (const rio_part *part = parsed->parts; part < parsed->parts + parsed->part_count; part++) {
    if (part->kind == RIO_PART_OPERATOR) fprintf(user, "%d-%d ", part->first, part->last);
    if (part->kind == RIO_PART_NUMBER || part->kind == RIO_PART_STRING)
      fprintf(user, "$%" PRIX64 " ", part->value);
  }
}

static bool lend_part(void *user, const char *path, const void **bytes, size_t *length) {
  (void)user, (void)path;
  *bytes = "SB1";
  *length = 3;
  return true;
}

static void expect_parse(const char *model, const char *text,
                         void (*show)(void *user, const rio_parsed *parsed), const char *wanted) {
  rig *r = rig_for(model, NULL);
  rio_source source = RIO_SOURCE_INIT("a", text, strlen(text));
  source.read = lend_part;
  const size_t held = rio_inspect(r->vm)->memory;
  cr_assert_eq(rio_parse(r->vm, &source, show, r->printed), RIO_OK);
  cr_expect_str_eq(rig_printed(r), wanted);
  cr_expect_eq(rio_inspect(r->vm)->memory, held);
  rig_free(r);
}

Test(syntax, glued_names_are_parts_of_their_own) {
  expect_parse(NULL, "#A;WTpause;JP#A,a[i]<TIME;'x", show_statement,
               "B:#A | c:WT v:pause | c:JP b:#A m:, a:a m:[ v:i m:] e:< o:TIME | k:'x | ");
  expect_parse(NULL, "IFn=1;ENDIF;WT=1;DM a[n];a[0]=", show_statement,
               "c:IF v:n e:= n:1 | c:ENDIF | V:WT m:= n:1 | c:DM A:a m:[ v:n m:] | "
               "a:a m:[ n:0 m:] m:= | ");
}

Test(syntax, the_model_decides_what_is_a_command) {
  expect_parse("DMC-4143", "SPA=v;BG AB;SP~a=^b", show_statement,
               "c:SP L:A m:= v:v | c:BG l:AB | c:SP L:~a m:= p:^b | ");
  expect_parse(NULL, "SPA=v", show_statement, "V:SPA m:= v:v | ");
}

Test(syntax, a_statement_at_fault_keeps_its_names) {
  expect_parse(NULL, "x=(y+\nmg total\nJP #none", show_statement,
               "V:x m:= m:( v:y m:+ brackets| u:mg v:total unknown-command| "
               "c:JP b:#none unknown-label| ");
}

Test(syntax, places_are_in_the_users_files) {
  expect_parse(NULL,
               "##\n##option \"-D \\v\\:12\"\nIF 1\n\n##include \"b\"\nELSE;x=\\v\\\nENDIF\n"
               "REM\n\tMG \"\xC2\xB0\",to`\n  tal\nIF 2\nEN",
               show_places,
               "a 3:4-3:5 depth 0| b 1:3-1:4 depth 1| a 6:1-6:5 depth 0| "
               "a 6:8-6:9 depth 1 expanded| a 7:1-7:6 depth 0| a 9:9-10:6 depth 0 joined| "
               "a 11:4-11:5 depth 0| a 12:1-12:3 depth 0| ");
}

/* A tenth is 6553.6 65536ths. The `<` of IH parts two fields. */
Test(syntax, literals_have_their_values_and_operators_their_operations) {
  expect_parse(NULL, "x=a+b*(c-d)", show_values, "2-4 2-10 7-9 ");
  expect_parse(NULL, "x=-0.1;x=\"AB\"", show_values, "$199A $414200000000 ");
  expect_parse(NULL, "IHA=a<b+c>d", show_values, "5-7 ");
}

Test(syntax, help_knows_what_a_model_has) {
  rig *plc = rig_for(NULL, NULL), *dmc = rig_for("DMC-4143", NULL);
  cr_expect(!rio_help_find(plc->vm, "BG") && !rio_help_find(plc->vm, "_TPA"));
  cr_expect_str_eq(rio_help_find(dmc->vm, "_TPA")->name, "_TP");
  cr_expect_neq(rio_help_find(plc->vm, "II"), rio_help_find(dmc->vm, "II"));
  FILE *out = plc->printed;
  cr_expect_eq(rio_help_write_field(plc->vm, "XQ", 3, write_to, out), RIO_NOT_FOUND);
  rio_help_write_field(plc->vm, "XQ", 1, write_to, out);
  rio_help_write_field(dmc->vm, "XQ", 1, write_to, out);
  cr_expect_str_eq(rig_printed(plc), "thread: 0 to 3thread: 0 to 7");
  rig_free(plc);
  rig_free(dmc);
}

Test(syntax, locals_are_read_at_each_level_and_through_references) {
  rig *r = rig_for("DMC-4143", "DM t[2];v=7;^a=1;JS #f(2,&v,\"t\");EN\n#f;JS #g(&^a);EN\n"
                               "#g;^a=3;WT 1000;EN");
  rio_run_for(r->vm, RIO_MILLISECOND * 10);
  rio_num value;
  char array[RIO_NAME_SIZE];
  const int wanted[][3] = {{0, 0, 3}, {1, 0, 3}, {1, 1, 7}, {2, 0, 1}};
  for (int i = 0; i < 4; i++) {
    cr_assert_eq(rio_get_local(r->vm, 0, wanted[i][0], wanted[i][1], &value, array), RIO_OK);
    cr_expect(value == RIO_NUM(wanted[i][2]) && !*array, "%d", i);
  }
  rio_get_local(r->vm, 0, 1, 2, &value, array);
  cr_expect_str_eq(array, "t");
  cr_expect_eq(rio_get_local(r->vm, 0, 3, 0, &value, NULL), RIO_NOT_FOUND);
  cr_expect_eq(rio_get_local(r->vm, 1, 0, 0, &value, NULL), RIO_NOT_FOUND);
  rig_free(r);
}
