import { tuneProcessForParser } from '../../formats/sql/parser';
import { cleanUp } from './cleanup';

tuneProcessForParser();
afterAll(cleanUp);
