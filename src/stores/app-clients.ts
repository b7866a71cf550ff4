// The app's own clients are told by their shape, so that these types need no driver's.

export interface MongooseConnection {
  readonly readyState: number;
  getClient(): unknown;
}

export interface RedisClient {
  readonly status: string;
  duplicate(): unknown;
}
