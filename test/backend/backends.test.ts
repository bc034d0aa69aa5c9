import { inFolder, inMemory, inMemoryLevel } from './places.ts';
import { backendSuite } from './suite.ts';

backendSuite('in memory', inMemory);
backendSuite('in a folder', inFolder);
backendSuite('on memory-level', inMemoryLevel);
