/* GPIO pins. What is written goes nowhere, and what is read is a choice. */

struct gpio {
  unsigned gpio;
  unsigned long flags;
  const char *label;
};

#define GPIOF_DIR_OUT 0
#define GPIOF_INIT_LOW 0
#define GPIOF_OUT_INIT_LOW 0
#define GPIOF_DIR_IN 1
#define GPIOF_IN 1
#define GPIOF_INIT_HIGH 2
#define GPIOF_OUT_INIT_HIGH 2

#define __pin_name(pin) __format("GPIO %u", pin)
#define __is_freed(pin) (*(bool *)__k_kernel_variable(__pin_name(pin), sizeof(bool)))

bool gpio_is_valid(int pin) { return pin >= 0; }

int gpio_request(unsigned pin, const char *label) {
  if (__may_fail("gpio_request")) return -ENOMEM;
  if (!gpio_is_valid(pin)) return -EINVAL;
  if (!__k_claim_resource(__text("gpio_request"), __pin_name(pin))) return -EBUSY;
  __poke(__is_freed(pin), false);
  return 0;
}

void gpio_free(unsigned pin) {
  __may_block("gpio_free");
  if (!gpio_is_valid(pin)) return;
  if (!__k_release_resource(__text("gpio_free"), __pin_name(pin)))
    __misuse("frees GPIO %u, which it has not requested", pin);
  __poke(__is_freed(pin), true);
}

int gpio_request_one(unsigned pin, unsigned long flags, const char *label) {
  return gpio_request(pin, label);
}

void gpio_free_array(const struct gpio *pins, size_t count) {
  while (count--) gpio_free(__peek(pins++->gpio));
}

int gpio_request_array(const struct gpio *pins, size_t count) {
  for (size_t index = 0; index < count; index++) {
    int error = gpio_request(__peek(pins[index].gpio), NULL);
    if (error) return gpio_free_array(pins, index), error;
  }
  return 0;
}

// A pin that the driver never requests may be the board's. One that it has freed may be another's.
int __use_pin(const char *call, unsigned pin, bool sleeps) {
  if (sleeps) __k_may_block((__value)call);
  if (__peek(__is_freed(pin))) __misuse("calls %s() on GPIO %u after freeing it", call, pin);
  return 0;
}

int gpio_direction_input(unsigned pin) { return __use_pin("gpio_direction_input", pin, false); }

int gpio_direction_output(unsigned pin, int value) {
  return __use_pin("gpio_direction_output", pin, false);
}

int gpio_set_debounce(unsigned pin, unsigned time) {
  return __use_pin("gpio_set_debounce", pin, false);
}

int gpio_export(unsigned pin, bool may_turn) { return __use_pin("gpio_export", pin, true); }
void gpio_unexport(unsigned pin) { __may_block("gpio_unexport"); }
int gpio_to_irq(unsigned pin) { return 100 + pin; }

void gpio_set_value(unsigned pin, int value) { __use_pin("gpio_set_value", pin, false); }

void gpio_set_value_cansleep(unsigned pin, int value) {
  __use_pin("gpio_set_value_cansleep", pin, true);
}

#define gpio_get_value(pin) (__use_pin("gpio_get_value", pin, false), (int)__random(2))
#define gpio_get_value_cansleep(pin) \
  (__use_pin("gpio_get_value_cansleep", pin, true), (int)__random(2))
