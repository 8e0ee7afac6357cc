import { expect, test } from 'vitest'
import { assemble } from '../../src/db/catalog/assemble.js'
import { sqliteType } from '../../src/db/catalog/sqlite.js'
import { whyExcluded } from '../../src/infer/exclusions.js'
import { isSecret } from '../../src/infer/secrets.js'

/** A column is `name` or `name:type`, and text by default. The first is the key. */
function tableOf(name, list) {
  const columns = list.split(' ').map((entry) => {
    const [column, type = 'text'] = entry.split(':')
    return { name: column, type: sqliteType(type) }
  })
  return assemble([{ id: name, name, columns, primaryKey: [columns[0].name], indexes: [], foreignKeys: [] }])[0]
}

test.each([
  [
    'users',
    'encrypted_password PasswordHash accesstoken reset_token:int user_pass pass_crypted pass_temp',
    'secretary basalt',
  ],
  [
    'users',
    'user_activation_key remember_digest two_factor_recovery_codes otp_secret rands',
    'token_expires_at use_totp:int',
  ],
  ['customer', 'password salt code', 'email country_code'],
  [
    'companies',
    'stripe_api_key hmac_key secure_key invite_key encrypted_value',
    'public_key code key boarding_pass pass:int',
  ],
  [
    'clients',
    'client_secret password_reset_url',
    'token_url token_endpoint_auth_method token_expire_delay:int token_type',
  ],
  ['realm', 'smtp_pass', 'password_policy otp_policy_alg access_token_lifespan:int prompt_tokens:int'],
  [
    'flow_state',
    'auth_code authorization_code code_verifier verification_code:int',
    'code_challenge_method postal_code',
  ],
  ['user_password_history', 'hash', 'userid:int'],
  ['user_second_factors', 'data', 'name method:int'],
  ['two_factor', 'scratch_hash last_used_passcode', 'uid:int'],
  ['webservice_account', 'key', 'description class_name'],
  ['oc_api', 'key', 'username'],
  ['user_private_key', 'value', 'script'],
  ['invites', 'code', 'comment'],
  ['mdl_sessions', 'sid sessdata', 'firstip'],
  ['cart', 'session_id', 'option'],
  ['talks', '', 'session_id:int hash data value'],
  ['wp_options', 'option_value', 'option_name autoload'],
  ['wp_usermeta', 'meta_value', 'meta_key'],
  ['wp_postmeta', '', 'meta_key meta_value'],
  ['site_settings', 'value', 'name data_type:int'],
  ['core_config_data', 'value', 'path scope'],
  ['config_log', 'value oldvalue', 'name plugin'],
  [
    'servers',
    'moderatorpass default_smtp_pass servicesalt snmp_community wifi_psk ssl_key database_url slack_webhook_url',
    'bypass compass season_pass community webhook_url',
  ],
  ['benutzer', 'passwort mot_de_passe contraseña senha SecurityStamp security_answer', 'resenha parole'],
  ['push_subscriptions', 'data auth p256dh', 'platform'],
  ['incoming_webhooks', 'key', 'name'],
  ['cache', 'value', 'key'],
  ['addresses', '', 'city pincode'],
  ['product_options', '', 'name value'],
])('%s hides [%s] and serves [%s]', (name, hidden, served) => {
  const table = tableOf(name, ['id:int', hidden, served].filter(Boolean).join(' '))
  const secrets = table.columns.filter((column) => isSecret(table, column)).map((column) => column.name)
  expect(secrets.join(' ')).toBe(hidden.replace(/:\w+/g, ''))
  expect(whyExcluded(table)).toBeUndefined()
})

test.each([
  ['sessions', 'id user_id:int user_agent', true],
  ['sessions', 'id a_session:blob', true],
  ['Sessions', 'id access:int data', true],
  ['sessions', 'code title data', false],
  ['oauth_auth_codes', 'id scopes', true],
  ['sessions', 'session_id title room', false],
])('whether %s (%s) is left out for its key', (name, columns, expected) => {
  expect(whyExcluded(tableOf(name, columns)) !== undefined).toBe(expected)
})
