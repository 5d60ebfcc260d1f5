#!/usr/bin/env node
import { takeThread, releaseThread } from './threads.js';

// The search's thread starts up while this one reads the arguments.
if (['check', 'view'].includes(process.argv[2])) releaseThread(takeThread());
await import('./program.js');
