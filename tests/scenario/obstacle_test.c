/* Which cases `test --on` keeps from a real controller. */
#include <criterion/criterion.h>
#include <string.h>

#include "scenario/remote/trial.h"

/* `words` is NULL for a case that may be played. */
static void expect_obstacle(const char *steps, const char *words) {
  text_buffer problem = {0};
  scenario_script *script = script_parse("s", steps, strlen(steps), &problem);
  cr_assert(script, "%s", text_of(&problem));
  remote_target target;
  remote_target_open_stand_in(&target, NULL, 0);
  const char *reason = remote_trial_obstacle(&target, script, script->cases.items);
  cr_expect(words ? reason && strstr(reason, words) : !reason, "%s: %s", steps,
            reason ? reason : "none");
  remote_target_close(&target);
  script_free(script);
}

Test(obstacle, the_words_of_a_string_or_a_comment_are_no_commands) {
  expect_obstacle("send \"MG \"a;BN {EA} _IA\"\"", NULL);
  expect_obstacle("send \"NO see _IA and {EA}\"", NULL);
  expect_obstacle("program <<\n#MAIN;MAXIMUM=1;EN\n>>\nstart MAIN", "network");
  expect_obstacle("program <<\n#MAIN;EN\n>>\nstart MAIN\nwait 1ms", NULL);
}

Test(obstacle, a_command_is_found_wherever_a_controller_might_find_it) {
  expect_obstacle("send \"MG \"it's\";BN\"", "burns");
  expect_obstacle("send \"NO \"a;BN\"", "burns");
  expect_obstacle("send \"' a;' b;BN\"", "burns");
  expect_obstacle("send \"MG \"a;BN\"", "burns");
  expect_obstacle("send \"B N\"", "burns");
  expect_obstacle("program <<\n' a`\nb;B`\n  V\n>>", "burns");
  expect_obstacle("start A;BP", "burns");
  expect_obstacle("send \"^R^S\"", "resets");
  expect_obstacle("send \"IHA=>-3\"", "network");
  expect_obstacle("send \"MG 1{ EA}\"", "network");
  expect_obstacle("expect _IA0=0", "differs");
}
