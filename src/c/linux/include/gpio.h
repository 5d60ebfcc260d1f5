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

int gpio_request() { return 0; }
int gpio_request_one() { return 0; }
int gpio_request_array() { return 0; }
int gpio_free() { return 0; }
int gpio_free_array() { return 0; }
int gpio_direction_input() { return 0; }
int gpio_direction_output() { return 0; }
int gpio_set_value() { return 0; }
int gpio_set_debounce() { return 0; }
int gpio_export() { return 0; }
int gpio_unexport() { return 0; }

bool gpio_is_valid(int pin) { return pin >= 0; }
int gpio_to_irq(unsigned pin) { return 100 + pin; }
#define gpio_get_value(pin) ((void)(pin), (int)__random(2))
#define gpio_get_value_cansleep(pin) (might_sleep(), gpio_get_value(pin))
void gpio_set_value_cansleep(unsigned pin, int value) { might_sleep(); }
