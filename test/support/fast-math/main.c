// Runs one dispatch. The input is the number of workgroups, the number of bindings, the size of each binding, and then
// the bytes of each. The output is the bytes of each binding afterwards.
#include <stdio.h>
#include <stdlib.h>
#include <ucontext.h>

void run_workgroups(unsigned groups, char **resources, const unsigned *sizes);

// In a shader with barriers each lane is a coroutine, which runs until its next barrier.
static ucontext_t scheduler, lanes[256];
static char stacks[256][1 << 16];
static unsigned current, waiting;

void workgroupBarrier(void) {
  waiting++;
  swapcontext(&lanes[current], &scheduler);
}

void run_in_step(void (*invocation)(unsigned, unsigned, unsigned), unsigned groups, unsigned group, unsigned size) {
  for (unsigned lane = 0; lane < size; lane++) {
    getcontext(&lanes[lane]);
    lanes[lane].uc_stack = (stack_t){.ss_sp = stacks[lane], .ss_size = sizeof stacks[lane]};
    lanes[lane].uc_link = &scheduler;
    makecontext(&lanes[lane], (void (*)(void))invocation, 3, groups, group, lane);
  }
  do {
    waiting = 0;
    for (current = 0; current < size; current++) swapcontext(&scheduler, &lanes[current]);
    if (waiting && waiting != size) exit(2);
  } while (waiting);
}

static void *take(size_t size) {
  void *bytes = malloc(size);
  if (fread(bytes, 1, size, stdin) != size) exit(1);
  return bytes;
}

int main(void) {
  const unsigned *head = take(2 * sizeof(unsigned));
  const unsigned groups = head[0], count = head[1];
  const unsigned *sizes = take(count * sizeof(unsigned));
  char **resources = malloc(count * sizeof(char *));
  for (unsigned k = 0; k < count; k++) resources[k] = take(sizes[k]);
  run_workgroups(groups, resources, sizes);
  for (unsigned k = 0; k < count; k++) fwrite(resources[k], 1, sizes[k], stdout);
  return 0;
}
