-- { users(where: { team: {}, posts: { every: { scopes: [live] } }, comments: { count: { gt: 0 } } }) { name } }

-- postgres
select case when octet_length(v) <= 101711872 then v end as v
from (
  select coalesce(to_json(users_1."name"::text)::text, 'null') as v
  from "public"."users" users_1
  where
   users_1."deleted_at" is null and exists (select 1 from "public"."teams" teams_2 where teams_2."code" = users_1."team_code")
   and not exists (
    select 1
    from "public"."posts" posts_3
    where posts_3."user_id" = users_1."id" and posts_3."deleted_at" is null and ((posts_3."status" = $1::text) is not true))
   and (select count(*) from "public"."comments" comments_4 where comments_4."user_id" = users_1."id" and comments_4."deleted_at" is null
   ) > $2::bigint
  order by users_1."id" limit 100001) r;

-- mysql
select
 /*+ MAX_EXECUTION_TIME(10000) SET_VAR(group_concat_max_len=406847504) SET_VAR(cte_max_recursion_depth=4294967295) SET_VAR(time_zone='+00:00') SET_VAR(max_sort_length=8192) SET_VAR(sort_buffer_size=8388608) */
 concat(
  cast('' as char(16777216) character set utf8mb4),
  if(users_page_5.name_1 is null, 'null', json_quote(convert(users_page_5.name_1 using utf8mb4)))) as v
from (
  select users_1.`id` as sort_0, users_1.`name` as name_1
  from `users` users_1
  where
   users_1.`deleted_at` is null and exists (select 1 from `teams` teams_2 where teams_2.`code` = users_1.`team_code`)
   and not exists (
    select 1
    from `posts` posts_3
    where
     posts_3.`user_id` = users_1.`id` and posts_3.`deleted_at` is null
     and if(
      charset(posts_3.`status`) <> 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset(posts_3.`status`))))
     ) and ((posts_3.`status` = convert(? using `utf8mb4`) collate `utf8mb4_bin`) is not true))
   and (select count(*) from `comments` comments_4 where comments_4.`user_id` = users_1.`id` and comments_4.`deleted_at` is null
   ) > cast(? as signed)
  order by users_1.`id` limit 100001) users_page_5
order by users_page_5.sort_0;

-- mariadb
select concat(
  cast('' as char(16777216) character set utf8mb4),
  if (users_page_5.name_1 is null, 'null', json_quote(convert (users_page_5.name_1 using utf8mb4)))) as v
from (
  select users_1.`id` as sort_0, users_1.`name` as name_1
  from `users` users_1
  where
   users_1.`deleted_at` is null and exists (select 1 from `teams` teams_2 where teams_2.`code` = users_1.`team_code`)
   and not exists (
    select 1
    from `posts` posts_3
    where
     posts_3.`user_id` = users_1.`id` and posts_3.`deleted_at` is null
     and if (
      charset (posts_3.`status`) <> 'binary', 1, (18446744073709551615 + length(concat('joinery_raise:retyped', charset (posts_3.`status`)))
      ))
     and ((posts_3.`status` = convert (? using `utf8mb4`) collate `utf8mb4_bin`) is not true))
   and (select count(*) from `comments` comments_4 where comments_4.`user_id` = users_1.`id` and comments_4.`deleted_at` is null
   ) > cast(? as signed)
  order by users_1.`id` limit 100001) users_page_5
order by users_page_5.sort_0;

-- sqlite
select case when octet_length (v) <= 101711872 then v end as v
from (
  select json_quote(cast(users_page_5.name_1 as text)) as v
  from (
    select users_1."id" as sort_0, users_1."name" as name_1
    from "users" users_1
    where
     (random() & 255 or joinery_tick (users_1."id")) and users_1."deleted_at" is null
     and exists (
      select 1 from "teams" teams_2 where (random() & 255 or joinery_tick (teams_2."code")) and teams_2."code" = users_1."team_code")
     and not exists (
      select 1
      from "posts" posts_3
      where
       (random() & 255 or joinery_tick (posts_3."id")) and posts_3."user_id" = users_1."id" and posts_3."deleted_at" is null
       and ((posts_3."status" = ?) is not true))
     and (
      select count(*)
      from "comments" comments_4
      where (random() & 255 or joinery_tick (comments_4."id")) and comments_4."user_id" = users_1."id" and comments_4."deleted_at" is null
     ) > cast(? as integer)
    order by users_1."id" limit 100001) users_page_5
  order by users_page_5.sort_0 limit -1 offset 0) r;
