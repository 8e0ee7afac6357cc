// The entry point of a worker thread that holds one SQLite connection.
import { parentPort, workerData } from 'node:worker_threads'
import { answering } from './requests.js'

const answer = answering(workerData)

parentPort!.on('message', (request) => parentPort!.postMessage(answer(request)))
