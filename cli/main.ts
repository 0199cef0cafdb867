#!/usr/bin/env node
import './start';
import './program';
