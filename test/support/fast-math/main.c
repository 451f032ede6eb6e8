// Runs one dispatch. The input is the number of workgroups, the number of bindings, the size of each binding, and then
// the bytes of each. The output is the bytes of each binding afterwards.
#include <stdio.h>
#include <stdlib.h>

void run_workgroups(unsigned groups, char **resources, const unsigned *sizes);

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
