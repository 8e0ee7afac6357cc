// Prints a token, as your identity provider would issue it: node token.mjs TENANT [ROLE]
import jwt from 'jsonwebtoken'

const [tenant, role = 'member'] = process.argv.slice(2)
console.log(jwt.sign({ tenant, role }, process.env.JWT_SECRET, { audience: 'projects', expiresIn: '1h' }))
