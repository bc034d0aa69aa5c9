import { inFolder, inMemory, inMemoryLevel } from '../backend/places.ts';
import { modelSuite } from './model.ts';

modelSuite('in memory', inMemory, 50);
modelSuite('in a folder', inFolder, 6);
modelSuite('on memory-level', inMemoryLevel, 6);
