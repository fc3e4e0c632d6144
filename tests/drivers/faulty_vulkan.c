// A Vulkan driver for tests: lavapipe, with one fault that strikes once the file FAULT_TRIGGER exists.
//
//   FAULT      what happens
//   submit     vkQueueSubmit loses the device
//   wait       vkWaitSemaphores loses the device
//   counter    vkGetSemaphoreCounterValue loses the device
//   pipeline   no pipeline can be built
//   swapchain  the next few swapchains fail to initialise
//   surface    the next few swapchains are refused because the surface is lost
//   image      the swapchain names an image that it does not have, at which wgpu panics
//   memory     the adapter claims more memory types than there can be, at which wgpu panics
//
// A lost device stays lost. The trigger is deleted then, so that the next device works, unless FAULT_LASTS is set.

#include <dlfcn.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { INITIALIZATION_FAILED = -3, DEVICE_LOST = -4, SURFACE_LOST = -1000000000 };
enum { REFUSED_SWAPCHAINS = 5 };

// Every handle and pointer is 64 bits wide, so no Vulkan header is needed.
typedef void *Handle;

static bool is_triggered(const char *fault) {
  return strcmp(getenv("FAULT"), fault) == 0 && access(getenv("FAULT_TRIGGER"), F_OK) == 0;
}

static void disarm(void) {
  if (!getenv("FAULT_LASTS")) unlink(getenv("FAULT_TRIGGER"));
}

static bool device_is_lost;

static bool is_lost_at(const char *fault) {
  if (!device_is_lost && is_triggered(fault)) {
    device_is_lost = true;
    disarm();
  }
  return device_is_lost;
}

// Defines our version of a function, and the pointer to lavapipe's.
#define HOOK(result, name, ...) \
  static result (*real_##name)(__VA_ARGS__); \
  static result hook_##name(__VA_ARGS__)

HOOK(int, vkCreateDevice, Handle adapter, void *info, void *allocator, Handle *device) {
  device_is_lost = false;
  return real_vkCreateDevice(adapter, info, allocator, device);
}

HOOK(int, vkQueueSubmit, Handle queue, uint32_t count, void *submits, Handle fence) {
  return is_lost_at("submit") ? DEVICE_LOST : real_vkQueueSubmit(queue, count, submits, fence);
}

HOOK(int, vkWaitSemaphores, Handle device, void *info, uint64_t timeout) {
  return is_lost_at("wait") ? DEVICE_LOST : real_vkWaitSemaphores(device, info, timeout);
}

HOOK(int, vkGetSemaphoreCounterValue, Handle device, Handle semaphore, uint64_t *value) {
  return is_lost_at("counter") ? DEVICE_LOST : real_vkGetSemaphoreCounterValue(device, semaphore, value);
}

HOOK(int, vkCreateGraphicsPipelines, Handle device, Handle cache, uint32_t count, void *infos, void *allocator,
     Handle *pipelines) {
  if (!is_triggered("pipeline")) return real_vkCreateGraphicsPipelines(device, cache, count, infos, allocator, pipelines);
  memset(pipelines, 0, count * sizeof *pipelines);
  return INITIALIZATION_FAILED;
}

HOOK(int, vkCreateSwapchainKHR, Handle device, void *info, void *allocator, Handle *swapchain) {
  static int refused;
  int refusal = is_triggered("swapchain") ? INITIALIZATION_FAILED : is_triggered("surface") ? SURFACE_LOST : 0;
  if (!refusal) return real_vkCreateSwapchainKHR(device, info, allocator, swapchain);
  if (++refused == REFUSED_SWAPCHAINS) disarm();
  return refusal;
}

HOOK(int, vkAcquireNextImageKHR, Handle device, Handle swapchain, uint64_t timeout, Handle semaphore, Handle fence,
     uint32_t *index) {
  int result = real_vkAcquireNextImageKHR(device, swapchain, timeout, semaphore, fence, index);
  if (is_triggered("image")) *index = 1000;
  return result;
}

HOOK(void, vkGetPhysicalDeviceMemoryProperties, Handle adapter, uint32_t *type_count) {
  real_vkGetPhysicalDeviceMemoryProperties(adapter, type_count);
  if (is_triggered("memory")) *type_count = 1000;
}

static void *with_hook(const char *name, void *function);

HOOK(void *, vkGetDeviceProcAddr, Handle device, const char *name) {
  return with_hook(name, real_vkGetDeviceProcAddr(device, name));
}

static void *with_hook(const char *name, void *function) {
#define ENTRY(name) {#name, (void **)&real_##name, hook_##name}
  static const struct { const char *name; void **real; void *hook; } HOOKS[] = {
      ENTRY(vkCreateDevice),           ENTRY(vkQueueSubmit),
      ENTRY(vkWaitSemaphores),         ENTRY(vkGetSemaphoreCounterValue),
      ENTRY(vkCreateGraphicsPipelines), ENTRY(vkCreateSwapchainKHR),
      ENTRY(vkAcquireNextImageKHR),    ENTRY(vkGetPhysicalDeviceMemoryProperties),
      ENTRY(vkGetDeviceProcAddr),
  };
  for (size_t i = 0; function && i < sizeof HOOKS / sizeof *HOOKS; i++) {
    if (strcmp(name, HOOKS[i].name) == 0) {
      *HOOKS[i].real = function;
      return HOOKS[i].hook;
    }
  }
  return function;
}

// What the loader calls.

static void *in_lavapipe(const char *symbol) {
  static void *library;
  if (!library) library = dlopen("libvulkan_lvp.so", RTLD_NOW);
  return dlsym(library, symbol);
}

int vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
  int (*negotiate)(uint32_t *) = in_lavapipe("vk_icdNegotiateLoaderICDInterfaceVersion");
  return negotiate(version);
}

void *vk_icdGetInstanceProcAddr(Handle instance, const char *name) {
  void *(*find)(Handle, const char *) = in_lavapipe("vk_icdGetInstanceProcAddr");
  return with_hook(name, find(instance, name));
}

void *vk_icdGetPhysicalDeviceProcAddr(Handle instance, const char *name) {
  void *(*find)(Handle, const char *) = in_lavapipe("vk_icdGetPhysicalDeviceProcAddr");
  return with_hook(name, find(instance, name));
}
