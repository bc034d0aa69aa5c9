import { inFolder, inMemory, inMemoryLevel, inSharedMemory } from '../backend/places.ts';
import { historySuite } from './history-model.ts';

historySuite('in memory', inMemory, 40);
historySuite('in a shared store', inSharedMemory, 12);
historySuite('in a folder', inFolder, 4);
historySuite('on memory-level', inMemoryLevel, 4);
