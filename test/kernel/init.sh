#!/bin/busybox sh
# The guest's first process. $loads comes from the kernel's command line.
/bin/busybox --install -s /bin
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t debugfs debugfs /sys/kernel/debug
dmesg -c >/boot.log
echo

for preempt in none voluntary full; do
	echo $preempt >/sys/kernel/debug/sched/preempt || poweroff -f
	for module in /modules/*.ko; do
		name=$(basename "$module" .ko)
		for _ in $(seq "$loads"); do
			insmod "$module" && rmmod "$name" || break
		done
		dmesg -c | sed "s/^\[[ 0-9.]*\] //; s/^/@ $name $preempt /"
	done
done
echo @done
poweroff -f
