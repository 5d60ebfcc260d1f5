/* RCU is in src/linux/rcu. */
