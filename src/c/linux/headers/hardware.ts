/** GPIO pins, ports and registers. What is written goes nowhere, and what is read is a choice. */
import { each } from '../../entries.js';

const registers = (bits: number, readers: string, writers: string): string => `
${each(readers, `#define @(where) ((void)(where), __random(1ul << ${bits}))`)}
${each(writers, '#define @(value, where) ((void)(value), (void)(where))')}`;

export const HARDWARE = String.raw`
struct gpio { unsigned gpio; unsigned long flags; const char *label; };
${each('DIR_OUT INIT_LOW OUT_INIT_LOW', '#define GPIOF_@ 0')}
${each('DIR_IN IN', '#define GPIOF_@ 1')}
${each('INIT_HIGH OUT_INIT_HIGH', '#define GPIOF_@ 2')}
${each(
  `request request_one request_array free free_array direction_input direction_output set_value set_debounce
   export unexport`,
  'int gpio_@() { return 0; }',
)}
bool gpio_is_valid(int pin) { return pin >= 0; }
int gpio_to_irq(unsigned pin) { return 100 + pin; }
#define gpio_get_value(pin) ((void)(pin), (int)__random(2))
#define gpio_get_value_cansleep(pin) (might_sleep(), gpio_get_value(pin))
void gpio_set_value_cansleep(unsigned pin, int value) { might_sleep(); }

struct resource { resource_size_t start, end; };
struct resource __granted;
${each('request_region request_mem_region', 'struct resource *@() { return &__granted; }')}
${each('release_region release_mem_region iounmap', 'void @() {}')}
${each('ioremap ioremap_nocache', 'void *@() { return (void *)0x800000; }')}
${registers(8, 'inb inb_p readb ioread8', 'outb outb_p writeb iowrite8')}
${registers(16, 'inw readw ioread16', 'outw writew iowrite16')}
${registers(32, 'inl readl ioread32', 'outl writel iowrite32')}
`;
