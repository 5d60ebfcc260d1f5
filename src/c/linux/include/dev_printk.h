/* Logging on behalf of a device, whose name is read. */

void __name_device(const struct device *device) {
  if (device) (void)__peek(device->kobj.name);
}

#define dev_fmt(format) format
#define __dev_log(log, device, format, ...) \
  (__name_device(device), log(dev_fmt(format), ##__VA_ARGS__))
#define dev_printk(level, device, ...) __dev_log(printk, device, __VA_ARGS__)

#define dev_emerg(device, ...) __dev_log(printk, device, __VA_ARGS__)
#define dev_emerg_once(device, ...) __dev_log(printk_once, device, __VA_ARGS__)
#define dev_emerg_ratelimited dev_emerg
#define dev_alert(device, ...) __dev_log(printk, device, __VA_ARGS__)
#define dev_alert_once(device, ...) __dev_log(printk_once, device, __VA_ARGS__)
#define dev_alert_ratelimited dev_alert
#define dev_crit(device, ...) __dev_log(printk, device, __VA_ARGS__)
#define dev_crit_once(device, ...) __dev_log(printk_once, device, __VA_ARGS__)
#define dev_crit_ratelimited dev_crit
#define dev_err(device, ...) __dev_log(printk, device, __VA_ARGS__)
#define dev_err_once(device, ...) __dev_log(printk_once, device, __VA_ARGS__)
#define dev_err_ratelimited dev_err
#define dev_warn(device, ...) __dev_log(printk, device, __VA_ARGS__)
#define dev_warn_once(device, ...) __dev_log(printk_once, device, __VA_ARGS__)
#define dev_warn_ratelimited dev_warn
#define dev_notice(device, ...) __dev_log(printk, device, __VA_ARGS__)
#define dev_notice_once(device, ...) __dev_log(printk_once, device, __VA_ARGS__)
#define dev_notice_ratelimited dev_notice
#define dev_info(device, ...) __dev_log(printk, device, __VA_ARGS__)
#define dev_info_once(device, ...) __dev_log(printk_once, device, __VA_ARGS__)
#define dev_info_ratelimited dev_info

// The device is read whenever the other arguments are.
#define dev_dbg(device, format, ...) \
  pr_debug("%s" dev_fmt(format), (__name_device(device), ""), ##__VA_ARGS__)
#define dev_dbg_once dev_dbg
#define dev_dbg_ratelimited dev_dbg
#define dev_vdbg(device, ...) ((void)sizeof(device))

#define dev_err_probe(device, error, ...) (dev_err(device, __VA_ARGS__), (int)(error))
#define dev_WARN(device, ...) (__name_device(device), WARN(1, __VA_ARGS__))
#define dev_WARN_ONCE(device, test, ...) (__name_device(device), WARN_ONCE(test, __VA_ARGS__))
