import { survey } from '../../survey.js';

export async function GET() {
  return Response.json(await survey());
}
