import { inFolder, inMemory, inMemoryLevel, inSharedMemory } from '../backend/places.ts';
import { searchSuite } from './model.ts';

searchSuite('in memory', inMemory, 30);
searchSuite('in a shared store', inSharedMemory, 8);
searchSuite('in a folder', inFolder, 3);
searchSuite('on memory-level', inMemoryLevel, 3);
