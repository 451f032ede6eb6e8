// Has a Vulkan driver compile one compute shader, and prints what the driver tells of the result: a line of
// "name: value" for each statistic, and then the machine code. Nothing is run.
//
// Usage: driver FILE.spv ENTRY_POINT [u|s]BINDING…, where u is a uniform buffer and s a storage buffer of set 0.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <vulkan/vulkan.h>

static void require(int holds, const char *what) {
  if (holds) return;
  fprintf(stderr, "Could not %s.\n", what);
  exit(1);
}

static VkDevice open_device(void) {
  VkApplicationInfo application = {.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_2};
  VkInstanceCreateInfo instance_info = {
      .sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
      .pApplicationInfo = &application,
  };
  VkInstance instance;
  require(vkCreateInstance(&instance_info, NULL, &instance) == VK_SUCCESS, "load the Vulkan driver");

  uint32_t found = 1;
  VkPhysicalDevice physical;
  require(vkEnumeratePhysicalDevices(instance, &found, &physical) >= VK_SUCCESS && found, "find a device");

  VkPhysicalDevicePipelineExecutablePropertiesFeaturesKHR reporting = {
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PIPELINE_EXECUTABLE_PROPERTIES_FEATURES_KHR,
      .pipelineExecutableInfo = VK_TRUE,
  };
  // WebGPU turns this on, and it limits which loads the compiler may merge.
  VkPhysicalDeviceFeatures features = {.robustBufferAccess = VK_TRUE};
  const char *extensions[] = {VK_KHR_PIPELINE_EXECUTABLE_PROPERTIES_EXTENSION_NAME};
  float priority = 1;
  VkDeviceQueueCreateInfo queue = {
      .sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
      .queueCount = 1,
      .pQueuePriorities = &priority,
  };
  VkDeviceCreateInfo device_info = {
      .sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
      .pNext = &reporting,
      .queueCreateInfoCount = 1,
      .pQueueCreateInfos = &queue,
      .enabledExtensionCount = 1,
      .ppEnabledExtensionNames = extensions,
      .pEnabledFeatures = &features,
  };
  VkDevice device;
  require(vkCreateDevice(physical, &device_info, NULL, &device) == VK_SUCCESS, "create a device");
  return device;
}

static VkShaderModule read_module(VkDevice device, const char *path) {
  FILE *file = fopen(path, "rb");
  require(file && !fseek(file, 0, SEEK_END), "open the SPIR-V");
  size_t size = ftell(file);
  uint32_t *code = malloc(size);
  rewind(file);
  require(fread(code, 1, size, file) == size, "read the SPIR-V");
  VkShaderModuleCreateInfo info = {.sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = size, .pCode = code};
  VkShaderModule module;
  require(vkCreateShaderModule(device, &info, NULL, &module) == VK_SUCCESS, "create the shader module");
  return module;
}

static VkPipelineLayout make_layout(VkDevice device, int count, char **words) {
  VkDescriptorSetLayoutBinding *bindings = calloc(count, sizeof *bindings);
  for (int k = 0; k < count; k++) {
    bindings[k].binding = atoi(words[k] + 1);
    bindings[k].descriptorType = words[k][0] == 'u' ? VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER : VK_DESCRIPTOR_TYPE_STORAGE_BUFFER;
    bindings[k].descriptorCount = 1;
    bindings[k].stageFlags = VK_SHADER_STAGE_COMPUTE_BIT;
  }
  VkDescriptorSetLayoutCreateInfo set_info = {
      .sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
      .bindingCount = count,
      .pBindings = bindings,
  };
  VkDescriptorSetLayout set;
  require(vkCreateDescriptorSetLayout(device, &set_info, NULL, &set) == VK_SUCCESS, "lay out the bindings");
  VkPipelineLayoutCreateInfo info = {
      .sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
      .setLayoutCount = 1,
      .pSetLayouts = &set,
  };
  VkPipelineLayout layout;
  require(vkCreatePipelineLayout(device, &info, NULL, &layout) == VK_SUCCESS, "lay out the pipeline");
  return layout;
}

static void print_statistics(VkDevice device, const VkPipelineExecutableInfoKHR *executable) {
  PFN_vkGetPipelineExecutableStatisticsKHR get = (void *)vkGetDeviceProcAddr(device, "vkGetPipelineExecutableStatisticsKHR");
  uint32_t count;
  get(device, executable, &count, NULL);
  VkPipelineExecutableStatisticKHR *all = calloc(count, sizeof *all);
  for (uint32_t k = 0; k < count; k++) all[k].sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_STATISTIC_KHR;
  require(get(device, executable, &count, all) == VK_SUCCESS, "get the statistics");
  for (uint32_t k = 0; k < count; k++) printf("%s: %llu\n", all[k].name, (unsigned long long)all[k].value.u64);
}

static void print_assembly(VkDevice device, const VkPipelineExecutableInfoKHR *executable) {
  PFN_vkGetPipelineExecutableInternalRepresentationsKHR get =
      (void *)vkGetDeviceProcAddr(device, "vkGetPipelineExecutableInternalRepresentationsKHR");
  // The first call gives the number of texts, the second their sizes, and the third the texts.
  uint32_t count;
  get(device, executable, &count, NULL);
  VkPipelineExecutableInternalRepresentationKHR *all = calloc(count, sizeof *all);
  for (uint32_t k = 0; k < count; k++) all[k].sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INTERNAL_REPRESENTATION_KHR;
  get(device, executable, &count, all);
  for (uint32_t k = 0; k < count; k++) all[k].pData = calloc(all[k].dataSize + 1, 1);
  require(get(device, executable, &count, all) == VK_SUCCESS, "get the machine code");
  for (uint32_t k = 0; k < count; k++)
    if (!strcmp(all[k].name, "Assembly")) puts(all[k].pData);
}

int main(int argc, char **argv) {
  require(argc >= 3, "find a file and an entry point among the arguments");
  VkDevice device = open_device();
  VkComputePipelineCreateInfo info = {
      .sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
      .flags = VK_PIPELINE_CREATE_CAPTURE_STATISTICS_BIT_KHR | VK_PIPELINE_CREATE_CAPTURE_INTERNAL_REPRESENTATIONS_BIT_KHR,
      .stage.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
      .stage.stage = VK_SHADER_STAGE_COMPUTE_BIT,
      .stage.module = read_module(device, argv[1]),
      .stage.pName = argv[2],
      .layout = make_layout(device, argc - 3, argv + 3),
  };
  VkPipelineExecutableInfoKHR executable = {.sType = VK_STRUCTURE_TYPE_PIPELINE_EXECUTABLE_INFO_KHR};
  require(vkCreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, NULL, &executable.pipeline) == VK_SUCCESS, "compile");
  print_statistics(device, &executable);
  print_assembly(device, &executable);
  // The driver's own clean-up expects hardware, so it is skipped.
  fflush(stdout);
  _Exit(0);
}
